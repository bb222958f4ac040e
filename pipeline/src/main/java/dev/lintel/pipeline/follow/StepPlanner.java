package dev.lintel.pipeline.follow;

import dev.lintel.pipeline.decode.WatchedEvents;
import dev.lintel.pipeline.kafka.ObservedStep;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.esp.RegistryEvent;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.schemas.HeadMove;
import dev.lintel.store.follow.Cursors;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out the next step from the cursor towards the node's head. */
final class StepPlanner {
    private static final int MOST_BLOCKS = 256;
    private static final int FIRST_FORK_WINDOW = 8;

    /** In milliseconds. Steps that have failed for this long, while the node names its head, are given up. */
    private static final long PATIENCE = 2500;

    private final ChainId chain;
    private final History history;
    private final Cursors cursors;
    private final Follower.Options options;
    private final Set<Bytes> signatures;

    /** Halved by a step that fails, since a provider may be refusing its size, and doubled by one that does not. */
    private int width = MOST_BLOCKS;

    private OptionalLong failingSince = OptionalLong.empty();
    private long timesMisled;

    StepPlanner(ChainId chain, History history, Cursors cursors, Follower.Options options) {
        this.chain = chain;
        this.history = history;
        this.cursors = cursors;
        this.options = options;
        this.signatures = Stream.of(
                        WatchedEvents.SIGNATURES,
                        options.registry().isPresent() ? RegistryEvent.SIGNATURES : Set.<Bytes>of())
                .flatMap(Set::stream)
                .collect(Collectors.toUnmodifiableSet());
    }

    private record Goal(BlockRef cursor, BlockHeader head, long observedAt) {}

    Uni<ObservedStep> next(Optional<BlockRef> cursor, BlockHeader head, long observedAt) {
        if (cursor.isEmpty() || head.number() - cursor.get().number() > options.maxReplay()) {
            return Uni.createFrom().item(afresh(head, observedAt));
        }
        Goal goal = new Goal(cursor.get(), head, observedAt);
        return blocksAfter(goal.cursor, head)
                .chain(blocks ->
                        connects(goal.cursor, blocks, head) ? step(goal, goal.cursor, blocks, List.of()) : reorg(goal))
                .onItemOrFailure()
                .invoke((step, failure) ->
                        width = failure == null ? Math.min(MOST_BLOCKS, width * 2) : Math.max(1, width / 2))
                .invoke(() -> failingSince = OptionalLong.empty())
                .map(step -> history.timesMisled() == timesMisled
                        ? step
                        : giveUp(goal, "Its blooms were believed, and are false."))
                .onFailure(Scripts.FAILURE.negate().and(failure -> hasLasted(observedAt)))
                .recoverWithItem(failure -> giveUp(goal, String.valueOf(failure.getMessage())));
    }

    /** A step has been staged, and so will not be lost. */
    void staged(ObservedStep step) {
        if (step.event().data().move().previous() == null) {
            timesMisled = history.timesMisled();
        }
    }

    private boolean hasLasted(long now) {
        failingSince = OptionalLong.of(failingSince.orElse(now));
        return now - failingSince.getAsLong() >= PATIENCE;
    }

    /** Whatever is odd about the blocks on the way, dropping the chain's pages is right. */
    private ObservedStep giveUp(Goal goal, String why) {
        failingSince = OptionalLong.empty();
        options.onGivingUp().accept(why);
        return afresh(goal.head, goal.observedAt);
    }

    private Uni<ObservedStep> reorg(Goal goal) {
        return sharedBlock(Math.min(goal.cursor.number(), goal.head.number()), FIRST_FORK_WINDOW)
                .chain(shared -> {
                    if (shared.isEmpty()) {
                        return Uni.createFrom().item(afresh(goal.head, goal.observedAt));
                    }
                    BlockRef base = shared.get();
                    return orphans(base.number() + 1, goal.cursor.number())
                            .chain(orphans -> blocksAfter(base, goal.head).chain(blocks -> {
                                if (!connects(base, blocks, goal.head)) {
                                    throw changedMeanwhile();
                                }
                                if (orphans.stream().anyMatch(Cursors.Footprint::lossy)) {
                                    return Uni.createFrom().item(afresh(goal.head, goal.observedAt));
                                }
                                return step(goal, base, blocks, logsOf(orphans));
                            }));
                });
    }

    /** If there is too much to undo in one step, it is the busy blocks that are abridged first. */
    private Uni<List<Cursors.Footprint>> orphans(long from, long to) {
        return cursors.wholeTrail(chain, from, to)
                .chain(whole ->
                        LogBudget.holds(logsOf(whole)) ? Uni.createFrom().item(whole) : cursors.trail(chain, from, to));
    }

    private static List<Log> logsOf(List<Cursors.Footprint> blocks) {
        return blocks.stream().flatMap(block -> block.logs().stream()).toList();
    }

    /** The newest followed block, at or below a height, that the node also has. Looks back in growing windows. */
    private Uni<Optional<BlockRef>> sharedBlock(long top, int window) {
        return cursors.trail(chain, top - window + 1, top).chain(trail -> {
            if (trail.isEmpty()) {
                return Uni.createFrom().item(Optional.empty());
            }
            long bottom = trail.get(0).block().number();
            return history.headers(bottom, top).chain(headers -> {
                Set<BlockRef> canonical = headers.stream().map(BlockHeader::ref).collect(Collectors.toSet());
                Optional<BlockRef> newest = trail.stream()
                        .map(Cursors.Footprint::block)
                        .filter(canonical::contains)
                        .reduce((older, newer) -> newer);
                return newest.isPresent() ? Uni.createFrom().item(newest) : sharedBlock(bottom - 1, window * 4);
            });
        });
    }

    /** The node's blocks after a height, as many as go in one step. The head itself is not asked for again. */
    private Uni<List<BlockHeader>> blocksAfter(BlockRef base, BlockHeader head) {
        if (head.number() <= base.number()) {
            return Uni.createFrom().item(List.of());
        }
        if (head.number() - base.number() > width) {
            return history.headers(base.number() + 1, base.number() + width);
        }
        return history.headers(base.number() + 1, head.number() - 1)
                .map(between -> Stream.concat(between.stream(), Stream.of(head)).toList());
    }

    private static boolean connects(BlockRef base, List<BlockHeader> blocks, BlockHeader head) {
        for (int i = 1; i < blocks.size(); i++) {
            if (!blocks.get(i).follows(blocks.get(i - 1).ref())) {
                throw changedMeanwhile();
            }
        }
        return blocks.isEmpty() ? base.equals(head.ref()) : blocks.get(0).follows(base);
    }

    private Uni<ObservedStep> step(Goal goal, BlockRef base, List<BlockHeader> blocks, List<Log> removed) {
        BlockRef reached =
                blocks.isEmpty() ? base : blocks.get(blocks.size() - 1).ref();
        HeadMove move = new HeadMove(goal.cursor, base, reached, goal.observedAt, reached.equals(goal.head.ref()));
        return history.logs(blocks, signatures)
                .map(logs -> LogBudget.fit(logs.stream()
                                .filter(log -> WatchedEvents.SIGNATURES.contains(log.signature()))
                                .toList())
                        .flatMap(added -> LogBudget.fit(removed)
                                .map(undone -> new ObservedStep(
                                        ChainObserved.event(
                                                chain,
                                                move,
                                                blocks.stream()
                                                        .map(BlockHeader::ref)
                                                        .toList(),
                                                added,
                                                undone),
                                        options.registry()
                                                .filter(registry -> logs.stream()
                                                        .noneMatch(log ->
                                                                log.address().equals(registry))))))
                        .orElseGet(() -> afresh(goal.head, goal.observedAt)));
    }

    /** A move from nowhere, which begins a new epoch. */
    private ObservedStep afresh(BlockHeader head, long observedAt) {
        return new ObservedStep(ChainObserved.event(
                chain,
                new HeadMove(null, null, head.ref(), observedAt, true),
                List.of(head.ref()),
                List.of(),
                List.of()));
    }

    private static LintelException changedMeanwhile() {
        return Problem.NODE_BEHIND.because(
                "The node's blocks do not link up, so its chain changed while they were read.");
    }
}
