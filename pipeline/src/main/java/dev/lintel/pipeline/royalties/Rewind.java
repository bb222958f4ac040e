package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.EventRetracted;
import dev.lintel.schemas.Json;
import dev.lintel.store.ledger.LedgerEntry;
import dev.lintel.store.ledger.LedgerState;
import dev.lintel.store.ledger.LedgerStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Takes a ledger back to a block that is still canonical, undoing and retracting what came after it. */
final class Rewind {
    private static final int SLICE = 100;

    private final ChainId id;
    private final Archive chain;
    private final LedgerStore ledger;
    private final BlockHeader latest;
    private final Map<Long, Uni<BlockHeader>> headers = new ConcurrentHashMap<>();
    private final List<LedgerEntry> orphans = new ArrayList<>();

    Rewind(ChainId id, Archive chain, LedgerStore ledger, BlockHeader latest) {
        this.id = id;
        this.chain = chain;
        this.ledger = ledger;
        this.latest = latest;
    }

    /** In one write, so that a chain which turns back again cannot leave the ledger half undone. */
    Uni<LedgerState> run(LedgerState state) {
        return lastStanding(Optional.empty())
                .chain(standing -> rewound(state, standing))
                .chain(next -> ledger.remove(
                        next,
                        orphans,
                        entry -> entry.event().isEmpty()
                                ? ""
                                : Json.write(EventRetracted.event(
                                        id, entry.block(), entry.transactionHash(), entry.eventId(), Instant.now()))));
    }

    /** Gathers the orphaned entries, and gives the newest that is not. */
    private Uni<Optional<LedgerEntry>> lastStanding(Optional<LedgerEntry> before) {
        return ledger.before(before, SLICE)
                .chain(entries -> firstCanonical(entries, LedgerEntry::block).chain(standing -> {
                    orphans.addAll(
                            entries.subList(0, standing.map(entries::indexOf).orElse(entries.size())));
                    return standing.isPresent() || entries.size() < SLICE
                            ? Uni.createFrom().item(standing)
                            : lastStanding(Optional.of(entries.get(SLICE - 1)));
                }));
    }

    private Uni<LedgerState> rewound(LedgerState state, Optional<LedgerEntry> standing) {
        List<BlockRef> newestFirst = new ArrayList<>(state.trail());
        Collections.reverse(newestFirst);
        // The chain may turn again between two reads. Whatever is taken out must lie above the new head, to be read
        // again.
        long lowestOrphan = orphans.isEmpty()
                ? Long.MAX_VALUE
                : orphans.get(orphans.size() - 1).block().number();
        newestFirst.removeIf(block -> block.number() >= lowestOrphan);
        LedgerState.Backfill old = state.backfill();
        return firstCanonical(newestFirst, block -> block).chain(base -> {
            if (base.isPresent()) {
                return Uni.createFrom()
                        .item(state.rewoundTo(
                                state.trail().subList(0, state.trail().indexOf(base.get()) + 1), old));
            }
            // The fork is below the whole trail. What lies between the last good entry and the trail is read again, as
            // history.
            long next = Math.min(
                    old.next(), standing.map(entry -> entry.block().number()).orElse(old.from()));
            return header(Math.max(0, Math.min(state.trail().get(0).number() - 1, latest.number())))
                    .map(below -> state.rewoundTo(
                            List.of(below.ref()), new LedgerState.Backfill(old.from(), next, below.number())));
        });
    }

    private <T> Uni<Optional<T>> firstCanonical(List<T> items, Function<T, BlockRef> blockOf) {
        return Multi.createFrom()
                .iterable(items)
                .filter(item -> blockOf.apply(item).number() <= latest.number())
                .select()
                .when(item -> header(blockOf.apply(item).number())
                        .map(header -> header.ref().equals(blockOf.apply(item))))
                .toUni()
                .map(Optional::ofNullable);
    }

    private Uni<BlockHeader> header(long number) {
        return headers.computeIfAbsent(
                number, key -> chain.header(key).memoize().indefinitely());
    }
}
