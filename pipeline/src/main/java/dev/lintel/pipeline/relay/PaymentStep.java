package dev.lintel.pipeline.relay;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.schemas.JobStatus;
import dev.lintel.store.relay.Jobs;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.sponsor.Books;
import dev.lintel.store.sponsor.Payment;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;

/**
 * One look at a sponsor's payments. It goes by what the chain says, and broadcasts only what the books had before it began, so it
 * can be repeated, cut off, or taken by two instances at once.
 */
final class PaymentStep {
    /** For the job of a new hold to be stored. */
    private static final Duration OPENING = Duration.ofSeconds(10);

    /** For a node to find the receipt of a transaction that it has mined. */
    private static final Duration RECEIPT_LAG = Duration.ofMinutes(1);

    private final Sponsor sponsor;
    private final BlockRef head;
    private final long now;

    private PaymentStep(Sponsor sponsor, BlockRef head, long now) {
        this.sponsor = sponsor;
        this.head = head;
        this.now = now;
    }

    static Uni<?> take(Sponsor sponsor, BookStore.Stored stored) {
        return sponsor.node()
                .highest()
                .chain(head -> new PaymentStep(sponsor, head.ref(), stored.now().toEpochMilli())
                        .run(stored.books().paidBy(sponsor.address())))
                .call(next -> next.equals(stored.books())
                        ? Uni.createFrom().voidItem()
                        : sponsor.books().write(stored, next));
    }

    private Uni<Books> run(Books books) {
        return undoOrphans(books)
                .chain(next -> each(
                        next,
                        next.payments().stream()
                                .filter(it -> it.waits() || it.ended(Payment.Result.TAKEN))
                                .toList(),
                        this::advance))
                .chain(this::closeFinal)
                .chain(next -> each(next, next.holds(), this::releaseIfOver));
    }

    /** From the newest block back, since one that is canonical vouches for those before it. */
    private Uni<Books> undoOrphans(Books books) {
        Payment newest = books.payments().stream()
                .filter(it -> !it.waits())
                .max(Comparator.comparingLong(it -> blockOf(it).number()))
                .orElse(null);
        return newest == null
                ? Uni.createFrom().item(books)
                : isCanonical(blockOf(newest))
                        .chain(stands -> stands
                                ? Uni.createFrom().item(books)
                                : undoOrphans(books.changed(newest.settled(null))));
    }

    /** The nonce is read before the receipts, so that a transaction mined in between does not look like another's. */
    private Uni<Books> advance(Books books, Payment payment) {
        return sponsor.pool()
                .nonce(payment.payer(), head)
                .chain(nonce -> sponsor.mined(payment).chain(mined -> {
                    if (mined.isPresent()) {
                        Mempool.Receipt receipt = mined.get().receipt();
                        Payment.Result result = mined.get().attempt().withdrawal()
                                ? Payment.Result.WITHDRAWN
                                : EntryPoint.succeededIn(mined.get().outcome(), payment.operation())
                                        ? Payment.Result.WRITTEN
                                        : Payment.Result.FAILED;
                        return isCanonical(receipt.block())
                                .map(stands -> stands
                                        ? payment.settled(
                                                new Payment.Settlement(result, receipt.block(), receipt.fee(), now))
                                        : payment);
                    }
                    if (!payment.waits()) {
                        return Uni.createFrom().item(payment);
                    }
                    if (nonce > payment.nonce()) {
                        return Uni.createFrom().item(taken(payment, BigInteger.ZERO));
                    }
                    if (!payment.payer().equals(sponsor.address())) {
                        // It is of an earlier key, so it can be neither sent again nor withdrawn.
                        return Uni.createFrom()
                                .item(
                                        now - payment.createdAt()
                                                        > sponsor.expiry().toMillis()
                                                ? taken(payment, payment.reserved())
                                                : payment);
                    }
                    return sponsor.pool()
                            .market()
                            .chain(market -> new Bidding(sponsor, books, payment, market, head.number(), now)
                                    .next(nonce == payment.nonce()));
                }))
                .map(books::changed);
    }

    private Payment taken(Payment payment, BigInteger fee) {
        return payment.settled(new Payment.Settlement(Payment.Result.TAKEN, head, fee, now));
    }

    /** A payment stays until its job has read its outcome. */
    private Uni<Books> closeFinal(Books books) {
        List<Payment> settled = books.payments().stream()
                .filter(it -> !it.waits()
                        && !(it.ended(Payment.Result.TAKEN)
                                && now - requireNonNull(it.settlement()).at() < RECEIPT_LAG.toMillis()))
                .toList();
        return settled.isEmpty()
                ? Uni.createFrom().item(books)
                : sponsor.node()
                        .finalHeight(sponsor.reorgDepth())
                        // A reorg may have come since the blocks were checked.
                        .chain(height -> each(
                                books,
                                settled.stream()
                                        .filter(it -> blockOf(it).number() <= height)
                                        .toList(),
                                (next, payment) -> isAwaited(payment)
                                        .chain(awaited -> awaited
                                                ? Uni.createFrom().item(false)
                                                : sponsor.node().isCanonical(blockOf(payment)))
                                        .map(over -> over ? next.closed(payment) : next)));
    }

    private Uni<Boolean> isAwaited(Payment payment) {
        return sponsor.jobs()
                .get(payment.job())
                .map(found -> found.map(Jobs.Stored::job)
                        .filter(job -> job.status() == JobStatus.PENDING && job.next() <= payment.index())
                        .isPresent());
    }

    private Uni<Books> releaseIfOver(Books books, Books.Hold hold) {
        return now - hold.since() < OPENING.toMillis()
                ? Uni.createFrom().item(books)
                : sponsor.jobs()
                        .status(hold.job())
                        .map(status -> status.equals(Optional.of(JobStatus.PENDING))
                                ? books
                                : books.released(List.of(hold.job())));
    }

    private Uni<Boolean> isCanonical(BlockRef block) {
        return block.number() >= head.number()
                ? Uni.createFrom().item(block.equals(head))
                : sponsor.node().isCanonical(block);
    }

    private static BlockRef blockOf(Payment settled) {
        return requireNonNull(settled.settlement()).block();
    }

    private static <T> Uni<Books> each(Books books, List<T> items, BiFunction<Books, T, Uni<Books>> change) {
        AtomicReference<Books> latest = new AtomicReference<>(books);
        return Multi.createFrom()
                .iterable(items)
                .onItem()
                .transformToUniAndConcatenate(
                        item -> change.apply(requireNonNull(latest.get()), item).invoke(latest::set))
                .collect()
                .last()
                .replaceWith(latest::get);
    }
}
