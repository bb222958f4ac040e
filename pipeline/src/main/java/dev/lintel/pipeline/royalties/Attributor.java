package dev.lintel.pipeline.royalties;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.store.ledger.LedgerEntry;
import dev.lintel.store.ledger.LedgerStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds who was paid. The registry's event does not say, and a publisher can change with no event, even in the block of
 * the payment. So the publisher is read before and after the block, and a change within it is placed by the block's
 * transactions or, if a contract made it, by the old publisher's balance.
 */
final class Attributor {
    private static final int CALLS_AT_ONCE = 16;

    record Payee(Address publisher, Address owner, boolean exact) {}

    private record Ends(Address before, Address after) {}

    private final Archive chain;
    private final Registry registry;
    private final LedgerStore ledger;

    Attributor(Archive chain, Registry registry, LedgerStore ledger) {
        this.chain = chain;
        this.registry = registry;
        this.ledger = ledger;
    }

    /** {@code events} are all of the registry's in one block.  */
    Uni<Map<RegistryEvent.Paid, Payee>> attribute(BlockHeader block, List<RegistryEvent> events) {
        List<Bytes> points =
                payments(events).map(RegistryEvent.Paid::point).distinct().toList();
        if (points.isEmpty()) {
            return Uni.createFrom().item(Map.of());
        }
        return fromState(block, events, points)
                .onFailure(LintelException.of(Problem.NODE_BEHIND))
                .recoverWithUni(failure ->
                        // The same refusal comes for a block that has just been orphaned, which must not be booked at
                        // all.
                        chain.header(block.number())
                                .chain(now -> now.ref().equals(block.ref())
                                        ? fromLastKnown(block, events, points)
                                        : Uni.createFrom().failure(failure)));
    }

    private Uni<Map<RegistryEvent.Paid, Payee>> fromState(
            BlockHeader block, List<RegistryEvent> events, List<Bytes> points) {
        BlockRef parent = new BlockRef(block.number() - 1, block.parentHash());
        Uni<List<Archive.Transaction>> transactions = block.transactions() > 1
                ? chain.transactions(block.ref())
                : Uni.createFrom().item(List.of());
        return registry.owner(block.ref())
                .chain(owner -> transactions.chain(all -> eachOf(
                                points,
                                point -> Uni.combine()
                                        .all()
                                        .unis(registry.publisher(point, parent), registry.publisher(point, block.ref()))
                                        .with(Ends::new))
                        .chain(ends -> {
                            Map<RegistryEvent.Paid, Payee> payees = new HashMap<>();
                            List<Bytes> unexplained = points.stream()
                                    .filter(point ->
                                            !replay(point, requireNonNull(ends.get(point)), events, all, owner, payees))
                                    .toList();
                            return Multi.createFrom()
                                    .iterable(unexplained)
                                    .onItem()
                                    .transformToUniAndConcatenate(point -> placeByBalance(
                                            point,
                                            requireNonNull(ends.get(point)).after,
                                            events,
                                            payees,
                                            parent,
                                            block.ref()))
                                    .collect()
                                    .last()
                                    .invoke(() -> doubtShared(
                                            unexplained.stream()
                                                    .collect(Collectors.toMap(
                                                            point -> point, point -> requireNonNull(ends.get(point)))),
                                            payees))
                                    .replaceWith(payees);
                        })));
    }

    /** Walks the block for one point, and says whether that ends with the publisher that the block really left. */
    private boolean replay(
            Bytes point,
            Ends ends,
            List<RegistryEvent> events,
            List<Archive.Transaction> transactions,
            Address lastOwner,
            Map<RegistryEvent.Paid, Payee> payees) {
        Address publisher = ends.before;
        Iterator<Archive.Transaction> remaining = transactions.iterator();
        Bytes reached = Bytes.EMPTY;
        for (RegistryEvent event : events) {
            while (!reached.equals(event.log().transactionHash()) && remaining.hasNext()) {
                Archive.Transaction transaction = remaining.next();
                publisher = registry.publisherAfter(transaction, point, publisher, ownerAt(event, events, lastOwner));
                reached = transaction.hash();
            }
            if (event instanceof RegistryEvent.Registered registered
                    && registered.point().equals(point)) {
                publisher = registered.publisher();
            } else if (event instanceof RegistryEvent.Paid paid && paid.point().equals(point)) {
                payees.put(paid, new Payee(publisher, ownerAt(paid, events, lastOwner), true));
            }
        }
        while (remaining.hasNext()) {
            publisher = registry.publisherAfter(remaining.next(), point, publisher, lastOwner);
        }
        return publisher.equals(ends.after);
    }

    /** Hands a point's payments to the new publisher, from the last one back, until the old one's balance is explained. */
    private Uni<Boolean> placeByBalance(
            Bytes point,
            Address next,
            List<RegistryEvent> events,
            Map<RegistryEvent.Paid, Payee> payees,
            BlockRef parent,
            BlockRef block) {
        List<RegistryEvent.Paid> paid = payments(events)
                .filter(payment -> payment.point().equals(point))
                .toList();
        Address old = requireNonNull(payees.get(paid.get(paid.size() - 1))).publisher;
        return Uni.combine()
                .all()
                .unis(registry.balance(old, parent), registry.balance(old, block))
                .with((before, after) -> {
                    for (int i = paid.size() - 1;
                            i >= 0 && !gainOf(old, events, payees).equals(after.subtract(before));
                            i--) {
                        payees.computeIfPresent(paid.get(i), (payment, payee) -> new Payee(next, payee.owner, true));
                    }
                    boolean exact = gainOf(old, events, payees).equals(after.subtract(before));
                    paid.forEach(payment -> payees.computeIfPresent(
                            payment, (same, payee) -> new Payee(payee.publisher, payee.owner, exact)));
                    return exact;
                });
    }

    /** One balance cannot place two changes: the payments could be swapped between them, and it would be the same. */
    private static void doubtShared(Map<Bytes, Ends> changes, Map<RegistryEvent.Paid, Payee> payees) {
        payees.replaceAll((paid, payee) -> {
            Ends own = changes.get(paid.point());
            boolean shared = own != null
                    && changes.values().stream()
                                    .filter(other -> other.before.equals(own.before) || other.after.equals(own.before))
                                    .count()
                            > 1;
            return shared ? new Payee(payee.publisher, payee.owner, false) : payee;
        });
    }

    private static BigInteger gainOf(
            Address account, List<RegistryEvent> events, Map<RegistryEvent.Paid, Payee> payees) {
        BigInteger gain = BigInteger.ZERO;
        for (RegistryEvent event : events) {
            if (event instanceof RegistryEvent.Paid paid) {
                Payee payee = requireNonNull(payees.get(paid));
                gain = gain.add(payee.publisher.equals(account) ? paid.share() : BigInteger.ZERO)
                        .add(payee.owner.equals(account) ? paid.fee() : BigInteger.ZERO);
            } else if (event instanceof RegistryEvent.Collected collected
                    && collected.publisher().equals(account)) {
                gain = gain.subtract(collected.amount());
            }
        }
        return gain;
    }

    /** Who the ledger last saw before this block. If it saw no one, who it is now. */
    private Uni<Map<RegistryEvent.Paid, Payee>> fromLastKnown(
            BlockHeader block, List<RegistryEvent> events, List<Bytes> points) {
        Optional<Address> changedTo = events.stream()
                .filter(RegistryEvent.OwnerChanged.class::isInstance)
                .map(event -> ((RegistryEvent.OwnerChanged) event).next())
                .reduce((a, b) -> b);
        return known(LedgerEntry.OWNERSHIP, block, changedTo, () -> registry.owner(BlockTag.LATEST))
                .chain(owner -> eachOf(
                                points,
                                point -> known(
                                        point,
                                        block,
                                        registeredTo(point, events),
                                        () -> registry.publisher(point, BlockTag.LATEST)))
                        .map(publishers -> payments(events)
                                .collect(Collectors.toMap(
                                        paid -> paid,
                                        paid -> new Payee(
                                                requireNonNull(publishers.get(paid.point())),
                                                ownerAt(paid, events, owner),
                                                false)))));
    }

    private Uni<Address> known(
            Bytes subject, BlockHeader block, Optional<Address> inThisBlock, Supplier<Uni<Address>> now) {
        return ledger.holderBefore(subject, block.number())
                .chain(booked -> inThisBlock
                        .or(() -> booked)
                        .map(it -> Uni.createFrom().item(it))
                        .orElseGet(now));
    }

    private static Optional<Address> registeredTo(Bytes point, List<RegistryEvent> events) {
        return events.stream()
                .flatMap(event -> event instanceof RegistryEvent.Registered it
                                && it.point().equals(point)
                        ? Stream.of(it.publisher())
                        : Stream.empty())
                .findFirst();
    }

    /** A change of owner has an event, so the next one in the block says who it was until then. */
    private static Address ownerAt(RegistryEvent at, List<RegistryEvent> events, Address lastOwner) {
        for (RegistryEvent event : events) {
            if (event instanceof RegistryEvent.OwnerChanged change
                    && change.log().index() >= at.log().index()) {
                return change.previous();
            }
        }
        return lastOwner;
    }

    private static Stream<RegistryEvent.Paid> payments(List<RegistryEvent> events) {
        return events.stream().filter(RegistryEvent.Paid.class::isInstance).map(RegistryEvent.Paid.class::cast);
    }

    private static <T> Uni<Map<Bytes, T>> eachOf(List<Bytes> points, Function<Bytes, Uni<T>> ask) {
        return Multi.createFrom()
                .iterable(points)
                .onItem()
                .transformToUni(point -> ask.apply(point).map(answer -> Map.entry(point, answer)))
                .merge(CALLS_AT_ONCE)
                .collect()
                .asMap(Map.Entry::getKey, Map.Entry::getValue);
    }
}
