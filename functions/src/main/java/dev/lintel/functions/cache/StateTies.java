package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.state.Obstacle;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.protocols.state.ReadTracer;
import dev.lintel.store.cache.AnswerDigest;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.cache.StateTie;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;

/**
 * Ties pages without events to the state that they read, and checks those ties at later blocks. A tie only ever saves a read, so
 * whatever goes wrong here, the page is read again.
 */
public final class StateTies {
    private static final Duration LONGEST_TRACE = Duration.ofSeconds(3);
    private static final Duration LONGEST_CHECK = Duration.ofSeconds(2);

    private record OfChain(SharedFingerprints fingerprints, ReadTracer tracer) {}

    private final Function<ChainId, OfChain> make;
    private final Map<ChainId, OfChain> byChain = new ConcurrentHashMap<>();

    public StateTies(Chains chains, SharedFingerprints.Factory fingerprints, Executor analysis) {
        this.make = chain -> {
            SharedFingerprints shared =
                    fingerprints.of(chain, chains.node(chain).state());
            return new OfChain(shared, new ReadTracer(chains.node(chain), shared, analysis));
        };
    }

    /** Whether a read set is unchanged at a block. {@code admit} runs if that takes new questions, and refuses by throwing. */
    Uni<Boolean> holds(ChainId chain, ReadSet readSet, BlockRef head, Runnable admit) {
        SharedFingerprints fingerprints = byChain.computeIfAbsent(chain, make).fingerprints;
        if (!fingerprints.hasAll(readSet.fingerprints().keySet(), head)) {
            admit.run();
        }
        return within(LONGEST_CHECK, readSet.holdsAt(head, fingerprints), false);
    }

    /**
     * The tie of a page that has been read again at a new block. A first read is never traced, so that a page which no one asks
     * for twice costs no more than its own calls.
     *
     * @param before the entry that the new one replaces
     * @param served whether the tie of {@code before} has saved a read
     */
    Uni<StateTie> next(Source source, Entry read, ReadLog log, Entry before, boolean served) {
        TieHistory history = new TieHistory(
                before.tie(),
                served,
                !AnswerDigest.of(source, read.page()).equals(AnswerDigest.of(source, before.page())));
        ChainId chain = source.id().chain();
        return history.withoutTracing(read.readAt())
                .map(tie -> Uni.createFrom().item(tie))
                .orElseGet(() -> within(
                                LONGEST_TRACE,
                                byChain.computeIfAbsent(chain, make)
                                        .tracer
                                        .trace(chain, log.reads(), read.block(), true),
                                ReadSet.blockedBy(Obstacle.TOO_SLOW))
                        .map(found -> history.afterTracing(found, read.readAt())));
    }

    private static <T> Uni<T> within(Duration limit, Uni<T> work, T otherwise) {
        return work.onFailure(LintelException.class)
                .recoverWithItem(otherwise)
                .ifNoItem()
                .after(limit)
                .on(Threads.TIMER)
                .recoverWithItem(otherwise);
    }
}
