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
import dev.lintel.store.ledger.LedgerEntry;
import dev.lintel.store.ledger.LedgerStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.LinkedHashMap;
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
        List<Bytes> points = Payees.payments(events)
                .map(RegistryEvent.Paid::point)
                .distinct()
                .toList();
        if (points.isEmpty()) {
            return Uni.createFrom().item(Map.of());
        }
        Uni<Map<RegistryEvent.Paid, Payee>> exact = Uni.createFrom().deferred(() -> fromState(block, events, points));
        // Providers refuse old state in any words. It is gone if it fails twice, and each time the present is given.
        return exact.onFailure(ReadableBlocks.REFUSAL)
                .recoverWithUni(failure -> requireWorkingNode(block, failure)
                        .chain(() -> exact.onFailure(ReadableBlocks.REFUSAL)
                                .recoverWithUni(again -> requireWorkingNode(block, again)
                                        .chain(() -> fromLastKnown(block, events, points)))));
    }

    /** The same refusal comes for a block that has just been orphaned, which must not be booked. */
    private Uni<?> requireWorkingNode(BlockHeader block, Throwable failure) {
        return registry.owner(BlockTag.LATEST)
                .chain(() -> chain.isCanonical(block.ref()))
                .chain(stands ->
                        stands ? Uni.createFrom().voidItem() : Uni.createFrom().failure(failure));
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
                                        .with(Payees.Ends::new))
                        .chain(ends -> {
                            Payees payees = new Payees(registry, events, all, owner);
                            Map<Bytes, Payees.Ends> unexplained = new LinkedHashMap<>();
                            for (Bytes point : points) {
                                Payees.Ends its = requireNonNull(ends.get(point));
                                if (!payees.replay(point, its)) {
                                    unexplained.put(point, its);
                                }
                            }
                            return Multi.createFrom()
                                    .iterable(unexplained.entrySet())
                                    .call(change -> placeByBalance(
                                            payees,
                                            change.getKey(),
                                            change.getValue().after(),
                                            parent,
                                            block.ref()))
                                    .collect()
                                    .last()
                                    .map(placed -> payees.result(unexplained));
                        })));
    }

    private Uni<?> placeByBalance(Payees payees, Bytes point, Address next, BlockRef parent, BlockRef block) {
        Address old = payees.lastPaid(point);
        return Uni.combine()
                .all()
                .unis(registry.balance(old, parent), registry.balance(old, block))
                .with((before, after) -> after.subtract(before))
                .invoke(gain -> payees.handOver(point, next, gain));
    }

    /** For a node without old state: who this block names, or else who the ledger last saw, or else who it is now. */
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
                        .map(publishers -> Payees.payments(events)
                                .collect(Collectors.toMap(
                                        paid -> paid,
                                        paid -> new Payee(
                                                requireNonNull(publishers.get(paid.point())),
                                                Payees.ownerAt(paid, events, owner),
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
