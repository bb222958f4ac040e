package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.state.Obstacle;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.protocols.state.Tracer;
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

    private record OfChain(SharedFingerprints fingerprints, Tracer tracer) {}

    private final Function<Source, Node> nodes;
    private final Function<Source, OfChain> make;
    private final Map<Node, OfChain> byNode = new ConcurrentHashMap<>();

    /** {@code nodes} gives the one that a source is read from. */
    public StateTies(Function<Source, Node> nodes, SharedFingerprints.Factory fingerprints, Executor analysis) {
        this.nodes = nodes;
        this.make = source -> {
            Node node = nodes.apply(source);
            SharedFingerprints shared = fingerprints.of(source.id().chain(), node.state());
            return new OfChain(shared, Tracer.of(node, shared, analysis));
        };
    }

    /** Whether a read set is unchanged at a block. {@code admit} runs if that takes new questions, and refuses by throwing. */
    Uni<Boolean> holds(Source source, ReadSet readSet, BlockRef head, Runnable admit) {
        SharedFingerprints fingerprints = of(source).fingerprints;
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
                                of(source).tracer.trace(chain, log.reads(), read.block(), true),
                                ReadSet.blockedBy(Obstacle.TOO_SLOW))
                        .map(found -> history.afterTracing(found, read.readAt())));
    }

    private OfChain of(Source source) {
        return byNode.computeIfAbsent(nodes.apply(source), node -> make.apply(source));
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
