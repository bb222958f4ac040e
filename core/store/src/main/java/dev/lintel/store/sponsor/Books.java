package dev.lintel.store.sponsor;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that a chain's sponsor has spent, set aside and sent. It is stored whole, so a budget and a nonce are taken in one step or
 * not at all. Amounts are in wei, and days are counted from 1970 in UTC.
 *
 * @param sponsor the account whose key the pipeline has
 * @param payments those that are not final, in the order of their nonces
 * @param tallies the final ones of the last few days, summed
 * @param finalTotal the fees of all final ones, since the books began
 * @param finalHeight the block of the last of them
 */
public record Books(
        @Nullable Address sponsor,
        List<Hold> holds,
        List<Payment> payments,
        List<Tally> tallies,
        BigInteger finalTotal,
        long finalHeight) {
    public static final Books EMPTY = new Books(null, List.of(), List.of(), List.of(), BigInteger.ZERO, 0);

    private static final int DAYS_KEPT = 3;

    /** What is set aside for those of a job's operations that have no payment yet. */
    public record Hold(String job, Address author, Address site, BigInteger wei, long since) {}

    /** {@code wasters} has an author once for each of their payments that was wasted. */
    public record Tally(long day, Address site, BigInteger spent, List<Address> wasters) {}

    /** The fees on the receipts of a day's payments. */
    public BigInteger spent(Address site, long day) {
        return sum(Stream.concat(
                talliesOf(site, day).map(Tally::spent), paymentsOf(site, day).map(Payment::fee)));
    }

    /** What a site's jobs and a day's payments may yet cost beyond that. */
    public BigInteger reserved(Address site, long day) {
        return sum(Stream.concat(
                holds.stream().filter(hold -> hold.site.equals(site)).map(Hold::wei),
                paymentsOf(site, day).map(Payment::margin)));
    }

    /** Below zero if the budget was lowered, or an L1 fee passed its allowance. */
    public BigInteger left(Address site, long day, BigInteger budget) {
        return budget.subtract(spent(site, day)).subtract(reserved(site, day));
    }

    public BigInteger total() {
        return finalTotal.add(sum(payments.stream().map(Payment::fee)));
    }

    public List<Address> wasters(Address site, long day) {
        return Stream.concat(
                        talliesOf(site, day).flatMap(tally -> tally.wasters.stream()),
                        paymentsOf(site, day).filter(Payment::wasted).map(Payment::author))
                .toList();
    }

    /** The highest block that the books know of. A node below it has an older state than they do. */
    public long height() {
        return payments.stream()
                .map(Payment::settlement)
                .filter(Objects::nonNull)
                .mapToLong(it -> it.block().number())
                .reduce(finalHeight, Math::max);
    }

    public List<Payment> waiting() {
        return payments.stream().filter(Payment::waits).toList();
    }

    /** The newest for one of a job's operations. */
    public Optional<Payment> paymentFor(String job, int index) {
        return payments.stream()
                .filter(it -> it.job().equals(job) && it.index() == index)
                .reduce((older, newer) -> newer);
    }

    /** The jobs that an account has a hold or a waiting payment for. */
    public List<String> jobsOf(Address author) {
        return Stream.concat(
                        holds.stream()
                                .filter(hold -> hold.author.equals(author))
                                .map(Hold::job),
                        waiting().stream()
                                .filter(it -> it.author().equals(author))
                                .map(Payment::job))
                .distinct()
                .toList();
    }

    public long nextNonce(Address payer, long onChain) {
        return payments.stream()
                .filter(it -> it.payer().equals(payer))
                .mapToLong(it -> it.nonce() + 1)
                .reduce(onChain, Math::max);
    }

    public Books paidBy(Address account) {
        return new Books(account, holds, payments, tallies, finalTotal, finalHeight);
    }

    public Books with(Hold hold) {
        return withHolds(Stream.concat(holds.stream(), Stream.of(hold)));
    }

    public Books released(Collection<String> jobs) {
        return withHolds(holds.stream().filter(hold -> !jobs.contains(hold.job)));
    }

    /** Moves a new payment's reserve out of its job's hold, which ends with the job's last operation. */
    public Books opened(Payment payment, boolean last) {
        return withHolds(holds.stream()
                        .map(hold -> hold.job.equals(payment.job())
                                ? new Hold(
                                        hold.job,
                                        hold.author,
                                        hold.site,
                                        hold.wei.subtract(payment.reserved()).max(BigInteger.ZERO),
                                        hold.since)
                                : hold))
                .released(last ? List.of(payment.job()) : List.of())
                .withPayments(Stream.concat(payments.stream(), Stream.of(payment)));
    }

    public Books changed(Payment payment) {
        return withPayments(payments.stream().map(old -> isSameNonce(old, payment) ? payment : old));
    }

    /** Sums a settled payment into its day, and gives back its margin. */
    public Books closed(Payment payment) {
        Tally old = talliesOf(payment.site(), payment.day())
                .findFirst()
                .orElse(new Tally(payment.day(), payment.site(), BigInteger.ZERO, List.of()));
        Tally next = new Tally(
                old.day,
                old.site,
                old.spent.add(payment.fee()),
                Stream.concat(
                                old.wasters.stream(),
                                Stream.of(payment).filter(Payment::wasted).map(Payment::author))
                        .toList());
        return new Books(
                sponsor,
                holds,
                payments.stream().filter(it -> !isSameNonce(it, payment)).toList(),
                Stream.concat(
                                tallies.stream().filter(it -> !it.equals(old) && it.day > payment.day() - DAYS_KEPT),
                                Stream.of(next))
                        .toList(),
                finalTotal.add(payment.fee()),
                Math.max(
                        finalHeight,
                        requireNonNull(payment.settlement()).block().number()));
    }

    private Books withHolds(Stream<Hold> next) {
        return new Books(sponsor, next.toList(), payments, tallies, finalTotal, finalHeight);
    }

    private Books withPayments(Stream<Payment> next) {
        return new Books(sponsor, holds, next.toList(), tallies, finalTotal, finalHeight);
    }

    private Stream<Tally> talliesOf(Address site, long day) {
        return tallies.stream().filter(it -> it.day == day && it.site.equals(site));
    }

    private Stream<Payment> paymentsOf(Address site, long day) {
        return payments.stream().filter(it -> it.day() == day && it.site().equals(site));
    }

    private static boolean isSameNonce(Payment one, Payment other) {
        return one.nonce() == other.nonce() && one.payer().equals(other.payer());
    }

    private static BigInteger sum(Stream<BigInteger> amounts) {
        return amounts.reduce(BigInteger.ZERO, BigInteger::add);
    }
}
