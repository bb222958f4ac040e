package dev.lintel.pipeline.relay;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.sponsor.L1Fees;
import dev.lintel.protocols.sponsor.SignedOperation;
import dev.lintel.schemas.JobStatus;
import dev.lintel.schemas.Json;
import dev.lintel.store.relay.Job;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.sponsor.Books;
import dev.lintel.store.sponsor.Budget;
import dev.lintel.store.sponsor.Payment;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * User operations. One that passes its simulation gets a {@link Payment} in the books, and {@link PaymentStep} sees that through.
 * A site and an author each have one payment waiting at a time, so every simulation sees the writes before it.
 */
record SponsoredSending(Sponsor sponsor, Job job) implements Sending {
    /** What geth's pool keeps for one account. */
    private static final int MOST_WAITING = 16;

    /** Longer than a job waits between two steps. */
    private static final Duration OTHERS_TURN = Duration.ofSeconds(6);

    /** While an operation's payment waits, its receipt is what will say how it ended, whoever has used its nonce. */
    @Override
    public Uni<Long> nonce(BlockRef head) {
        int index = job.next();
        return paymentFor(index)
                .chain(payment -> payment.filter(Payment::waits).isPresent()
                        ? Uni.createFrom().item(job.transactions().get(index).nonce())
                        : EntryPoint.nonce(sponsor.node(), job.from(), head));
    }

    /** A payment that is final has left the books, and a node that lags can make a job ask about it again. */
    @Override
    public Uni<Optional<Job.Item>> mined(int index) {
        Bytes carrier = job.transactions().get(index).carrier();
        Uni<Optional<Job.Item>> none = Uni.createFrom().item(Optional.empty());
        return paymentFor(index).chain(payment -> {
            if (payment.isPresent()) {
                return sponsor.mined(payment.get())
                        .chain(found -> found.filter(mined -> !mined.attempt().withdrawal())
                                .map(mined -> asIn(
                                        index,
                                        mined.attempt().hash(),
                                        mined.receipt().block(),
                                        mined.outcome()))
                                .orElse(none));
            }
            return carrier == null
                    ? none
                    : sponsor.pool()
                            .receipt(carrier)
                            .chain(found -> found.map(receipt -> asIn(index, carrier, receipt.block(), receipt.logs()))
                                    .orElse(none));
        });
    }

    private Uni<Optional<Job.Item>> asIn(int index, Bytes transaction, BlockRef block, List<Log> logs) {
        Job.Item item = job.transactions().get(index);
        Bytes carrier = EntryPoint.about(item.hash(), logs).stream()
                .map(Log::transactionHash)
                .findFirst()
                .orElse(transaction);
        return signed(index)
                .map(signed -> Optional.of(item.minedIn(
                        carrier,
                        block,
                        EntryPoint.failureIn(
                                logs, item.hash(), signed.operation().call()))));
    }

    private Uni<Optional<Payment>> paymentFor(int index) {
        return sponsor.books().read(job.chain()).map(stored -> stored.books().paymentFor(job.id(), index));
    }

    @Override
    public Uni<Job.Item> offer(int index, BlockRef head) {
        Job.Item item = job.transactions().get(index);
        return sponsor.books().read(job.chain()).chain(stored -> {
            Payment payment = stored.books()
                    .paymentFor(job.id(), index)
                    .filter(it -> !it.ended(Payment.Result.TAKEN))
                    .orElse(null);
            if (payment != null && !payment.ended(Payment.Result.WITHDRAWN)) {
                return Uni.createFrom().item(item.sent().as(JobStatus.PENDING, null, payment.refusal()));
            }
            if (payment != null && item.broadcast()) {
                return Uni.createFrom()
                        .item(item.unsent()
                                .as(
                                        JobStatus.EXPIRED,
                                        null,
                                        "The sponsor withdrew it. "
                                                + requireNonNullElse(
                                                        payment.refusal(),
                                                        "It was not mined at the fees that the sponsor offers.")));
            }
            if (mustWait(stored, item.to(), head)) {
                return Uni.createFrom()
                        .item(item.unsent().as(JobStatus.PENDING, null, "It waits for the sponsor's earlier writes."));
            }
            return signed(index)
                    .chain(signed -> signed.ready(
                            sponsor.chains().delegate(job.chain()),
                            sponsor.node(),
                            head,
                            sponsor.chains().gasCap(job.chain())))
                    .onItemOrFailure()
                    .transformToUni((ready, failure) ->
                            failure == null ? pay(stored, index, ready, head) : refused(stored, item.unsent(), failure))
                    .onFailure(LintelException.class)
                    .recoverWithItem(obstacle -> item.unsent().as(JobStatus.PENDING, null, obstacle.detail()));
        });
    }

    /** Below the books' height the state may be from before this very operation. */
    private boolean mustWait(BookStore.Stored stored, Address site, BlockRef head) {
        Books books = stored.books();
        List<Payment> waiting = books.waiting();
        boolean hadTheLastTurn = books.payments().stream()
                .filter(it -> it.site().equals(site))
                .reduce((older, newer) -> newer)
                .filter(last -> last.job().equals(job.id())
                        && last.settlement() != null
                        && stored.now().toEpochMilli() - last.settlement().at() < OTHERS_TURN.toMillis())
                .isPresent();
        return head.number() < books.height()
                || waiting.size() >= MOST_WAITING
                || waiting.stream()
                        .anyMatch(it -> it.site().equals(site) || it.author().equals(job.from()))
                || (hadTheLastTurn
                        && books.holds().stream()
                                .anyMatch(hold ->
                                        hold.site().equals(site) && !hold.job().equals(job.id())));
    }

    /** The write is lost if the books have changed since before the simulation. The next step then begins again. */
    private Uni<Job.Item> pay(BookStore.Stored stored, int index, SignedOperation.Ready ready, BlockRef head) {
        Job.Item item = job.transactions().get(index);
        Books books = stored.books();
        return Uni.combine()
                .all()
                .unis(
                        sponsor.pool().market(),
                        sponsor.pool().nonce(sponsor.address(), head),
                        sponsor.pool().balance(sponsor.address(), head))
                .asTuple()
                .emitOn(Threads.BLOCKING)
                .chain(found -> {
                    Mempool.Market fees = found.getItem1().cappedAt(sponsor.maxFee());
                    if (fees.maxFee().compareTo(found.getItem1().baseFee()) < 0) {
                        throw Problem.UNAVAILABLE.because("Gas costs more than the sponsor offers.");
                    }
                    long nonce = books.nextNonce(sponsor.address(), found.getItem2());
                    Bytes transaction = ready.signed().sentBy(sponsor.key(), job.chain(), nonce, ready.gas(), fees);
                    Payment.Attempt first = new Payment.Attempt(
                            transaction.keccak(),
                            false,
                            ready.gas(),
                            fees,
                            stored.now().toEpochMilli(),
                            head.number());
                    return L1Fees.allowance(sponsor.node(), transaction, head)
                            .map(l1 -> new Payment(
                                            sponsor.address(),
                                            nonce,
                                            job.id(),
                                            index,
                                            item.hash(),
                                            job.from(),
                                            item.to(),
                                            Budget.dayOf(stored.now()),
                                            first.at(),
                                            l1,
                                            BigInteger.ZERO,
                                            List.of(),
                                            null,
                                            false,
                                            null)
                                    .with(first))
                            .invoke(payment -> requireFunds(found.getItem3(), books, payment));
                })
                .chain(payment -> sponsor.books()
                        .open(
                                stored,
                                sponsor.budgetOf(item.to())
                                        .open(
                                                books,
                                                payment,
                                                index == job.transactions().size() - 1,
                                                stored.now()),
                                ready.signed()))
                .map(won -> won ? item.sent() : item);
    }

    /** An operation that another instance has just paid for fails its trial too. */
    private Uni<Job.Item> refused(BookStore.Stored stored, Job.Item item, Throwable failure) {
        return failure instanceof LintelException refusal && refusal.problem().status() < 500
                ? sponsor.books()
                        .read(job.chain())
                        .map(now -> now.version() == stored.version()
                                ? item.as(JobStatus.REVERTED, null, refusal.detail())
                                : item)
                : Uni.createFrom().failure(failure);
    }

    private static void requireFunds(BigInteger balance, Books books, Payment payment) {
        if (balance.compareTo(
                        books.waiting().stream().map(Payment::reserved).reduce(payment.reserved(), BigInteger::add))
                < 0) {
            throw Problem.UNAVAILABLE.because("The sponsor's balance is too low.");
        }
    }

    private Uni<SignedOperation> signed(int index) {
        return sponsor.jobs()
                .signed(job.id(), index)
                .emitOn(Threads.BLOCKING)
                .map(json -> Json.read(json.text(), SignedOperation.class));
    }
}
