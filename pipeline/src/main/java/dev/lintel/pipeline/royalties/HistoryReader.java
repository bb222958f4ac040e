package dev.lintel.pipeline.royalties;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.LogRange;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.store.ledger.LedgerState;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads the blocks from before a ledger began to follow, a slice at a time. */
final class HistoryReader {
    private static final long FIRST_RANGE = 2000;
    private static final long WIDEST_RANGE = 100_000;

    /** History is read between live steps, so a slice of it is kept short. */
    private static final int BLOCKS_IN_A_STEP = 20;

    private static final int QUERIES_FOR_THE_START = 32;

    private final Address registry;
    private final Archive chain;
    private final Books books;
    private final Consumer<LedgerState.Gap> onGap;
    private final LogRange range = new LogRange(FIRST_RANGE, WIDEST_RANGE);
    private final ReadableBlocks readable;

    HistoryReader(Address registry, Archive chain, Books books, Consumer<LedgerState.Gap> onGap) {
        this.registry = registry;
        this.chain = chain;
        this.books = books;
        this.onGap = onGap;
        this.readable =
                new ReadableBlocks(block -> chain.logsOf(registry, block, block).map(Optional::isPresent));
    }

    /** The registry's first block: by its code, or where old state is gone, by the log of its first owner. Failing both, 0. */
    Uni<Long> start(long head) {
        return chain.deployedAt(registry, 0, head)
                .chain(block -> block > 0
                        ? Uni.createFrom().item(block)
                        : creation(head, new LogRange(head + 1, head + 1), QUERIES_FOR_THE_START));
    }

    Uni<LedgerState> step(LedgerState state) {
        LedgerState.Backfill history = state.backfill();
        if (history.done()) {
            return Uni.createFrom().item(state);
        }
        long to = range.end(history.next(), history.to());
        return chain.logsOf(registry, history.next(), to)
                .onFailure(ReadableBlocks.REFUSAL)
                .recoverWithUni(() -> readable.test(history.next()).map(first -> {
                    // Halving is no cure if it is the first block that the node lacks.
                    range.narrowTo(history.next(), first ? to : history.next());
                    return Optional.<List<Log>>empty();
                }))
                .chain(logs -> logs.map(found -> book(state, books.byBlock(found), to))
                        .orElseGet(() -> range.halve(history.next(), range.end(history.next(), to))
                                ? step(state)
                                : passOver(state)));
    }

    /** Takes the first gap up as history again, if the node now has it. */
    Uni<Optional<LedgerState>> reopen(LedgerState state) {
        LedgerState.Gap gap = state.gaps().get(0);
        LedgerState.Backfill again = new LedgerState.Backfill(state.backfill().from(), gap.from(), gap.to());
        return (state.backfill().done()
                        ? readable.test(gap.from())
                        : Uni.createFrom().item(false))
                .chain(given -> given
                        ? books.save(state.backfilling(again))
                                .chain(open -> books.save(open.filledTo(gap.to())))
                                .map(Optional::of)
                        : Uni.createFrom().item(Optional.empty()));
    }

    /** Empty if all of it is readable, or none. */
    Uni<Optional<Long>> firstReadableIn(LedgerState.Gap gap) {
        return readable.test(gap.from())
                .chain(first -> first
                        ? Uni.createFrom().item(Optional.<Long>empty())
                        : readable.firstAfter(gap.from(), gap.to()));
    }

    private Uni<LedgerState> passOver(LedgerState state) {
        LedgerState.Backfill history = state.backfill();
        return readable.firstAfter(history.next(), state.head().number()).chain(first -> {
            long last = Math.min(
                    history.to(),
                    first.orElseThrow(() -> Problem.NODE_FAILED.because(
                                    "The node will not give the registry's logs even for one block."))
                            - 1);
            LedgerState.Gap gap = new LedgerState.Gap(history.next(), last, false);
            range.narrowTo(1, FIRST_RANGE);
            return books.save(state.backfilledTo(last).with(gap)).invoke(() -> onGap.accept(gap));
        });
    }

    private Uni<LedgerState> book(LedgerState state, Map<BlockRef, List<RegistryEvent>> events, long to) {
        List<BlockRef> blocks = events.keySet().stream()
                .sorted(Comparator.comparingLong(BlockRef::number))
                .limit(BLOCKS_IN_A_STEP)
                .toList();
        boolean all = blocks.size() == events.size();
        if (all) {
            range.widen();
        } else {
            range.narrowTo(
                    state.backfill().next(), blocks.get(blocks.size() - 1).number());
        }
        Uni<LedgerState> progress = Uni.createFrom().item(state);
        for (BlockRef block : blocks) {
            progress = progress.chain(now -> headerOf(block)
                    .chain(header -> books.book(
                            now.backfilledTo(block.number()), header, requireNonNull(events.get(block)), false)));
        }
        return all ? progress.chain(now -> books.save(now.backfilledTo(to))) : progress;
    }

    private Uni<BlockHeader> headerOf(BlockRef block) {
        return chain.header(block.number()).invoke(header -> {
            if (!header.ref().equals(block)) {
                throw Problem.NODE_BEHIND.because("Block " + block.number() + " was orphaned while it was read.");
            }
        });
    }

    /** Looks back from a block, with a bounded number of queries. */
    private Uni<Long> creation(long top, LogRange width, int queries) {
        if (top < 0 || queries == 0) {
            return Uni.createFrom().item(0L);
        }
        long bottom = top - width.end(0, top);
        return chain.logsOf(registry, bottom, top)
                .onFailure(ReadableBlocks.REFUSAL)
                .recoverWithItem(Optional.empty())
                .chain(logs -> {
                    if (logs.isEmpty()) {
                        return creation(width.halve(bottom, top) ? top : -1, width, queries - 1);
                    }
                    return logs.get().stream()
                            .flatMap(log -> RegistryEvent.of(log).stream())
                            .filter(event -> event instanceof RegistryEvent.OwnerChanged change
                                    && change.previous().equals(Address.ZERO))
                            .findFirst()
                            .map(created ->
                                    Uni.createFrom().item(created.log().block().number()))
                            .orElseGet(() -> creation(bottom - 1, width, queries - 1));
                });
    }
}
