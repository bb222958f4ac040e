package dev.lintel.pipeline.relay;

import dev.lintel.protocols.chain.Mempool;
import dev.lintel.store.sponsor.Books;
import dev.lintel.store.sponsor.Payment;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Optional;

/**
 * What to do about a payment that is not mined: send it, offer more, or withdraw it so that those behind it can go on.
 *
 * @param now in milliseconds
 */
record Bidding(Sponsor sponsor, Books books, Payment payment, Mempool.Market market, long head, long now) {
    /** A transaction that so many blocks have left out, in at least so long, offers too small a tip. */
    private static final int BLOCKS_PASSED = 3;

    private static final Duration TIME_PASSED = Duration.ofSeconds(10);
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int MOST_RAISES = 16;

    /** A new attempt is only noted. It is broadcast by the next step, once it is in the books. */
    Uni<Payment> next(boolean firstInLine) {
        Payment.Attempt newest = payment.newest();
        long age = now - payment.createdAt();
        boolean stuck = isPricedOut()
                || (firstInLine
                        && head - newest.above() >= BLOCKS_PASSED
                        && now - newest.at() > TIME_PASSED.toMillis());
        boolean refused =
                payment.refusal() != null && (payment.accepted() ? now - newest.at() : age) > PATIENCE.toMillis();

        boolean inTheWay = isPricedOut()
                && market.baseFee().compareTo(sponsor.maxFee()) < 0
                && books.waiting().size() > 1
                && now - newest.at() > PATIENCE.toMillis()
                && higherFees(false, newest.gas()).isEmpty();
        boolean hopeless = age > sponsor.expiry().toMillis() || (firstInLine && (refused || inTheWay));
        if (hopeless && !newest.withdrawal()) {
            return sponsor.pool().estimateGas(sponsor.nothing()).chain(gas -> outbid(true, gas.orElse(newest.gas())));
        }
        return stuck && payment.attempts().size() <= (newest.withdrawal() ? 2 : 1) * MOST_RAISES
                ? outbid(newest.withdrawal(), newest.gas())
                : broadcast();
    }

    /** Within what the site's budget can bear. A withdrawal has no other cap, since it takes so little gas and frees the line. */
    private Optional<Mempool.Market> higherFees(boolean withdrawal, long gas) {
        BigInteger bearable = books.left(
                        payment.site(),
                        payment.day(),
                        sponsor.budgetOf(payment.site()).daily())
                .max(BigInteger.ZERO)
                .add(payment.reserved())
                .subtract(payment.l1Allowance())
                .divide(BigInteger.valueOf(gas));
        return Optional.of(payment.newest()
                        .fees()
                        .raisedTo(market)
                        .cappedAt(withdrawal ? bearable : bearable.min(sponsor.maxFee())))
                .filter(fees ->
                        fees.replaces(payment.newest().fees()) && fees.maxFee().compareTo(market.baseFee()) >= 0);
    }

    private Uni<Payment> outbid(boolean withdrawal, long gas) {
        return higherFees(withdrawal, gas)
                .map(fees -> sponsor.sign(payment, withdrawal, gas, fees)
                        .map(signed ->
                                payment.with(new Payment.Attempt(signed.keccak(), withdrawal, gas, fees, now, head))))
                .orElseGet(this::broadcast);
    }

    /** A refusal is none if it comes of the transaction's having been mined a moment ago. */
    private Uni<Payment> broadcast() {
        Payment.Attempt newest = payment.newest();
        if (isPricedOut()) {
            return Uni.createFrom().item(payment);
        }
        return sponsor.pool()
                .knows(newest.hash())
                .chain(known -> known
                        ? Uni.createFrom().item(Optional.<String>empty())
                        : sponsor.sign(payment, newest.withdrawal(), newest.gas(), newest.fees())
                                .chain(sponsor.pool()::broadcast)
                                .chain(refusal -> refusal.isEmpty()
                                        ? Uni.createFrom().item(refusal)
                                        : sponsor.pool()
                                                .knows(newest.hash())
                                                .map(mined -> refusal.filter(any -> !mined))))
                .map(refusal -> newest.withdrawal() ? payment : payment.refused(refusal.orElse(null)));
    }

    private boolean isPricedOut() {
        return market.baseFee().compareTo(payment.newest().fees().maxFee()) > 0;
    }
}
