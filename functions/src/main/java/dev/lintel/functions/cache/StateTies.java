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
import java.util.Optional;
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

    /** After so many attempts in a row that saved no read, attempts are a pause apart. */
    private static final int MOST_WASTED = 6;

    private static final Duration PAUSE = Duration.ofSeconds(30);

    /** For an obstacle that only other code could take away. */
    private static final Duration LONG_PAUSE = Duration.ofMinutes(10);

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
        boolean wasTied = before.readSet().isPresent();
        boolean changed = !AnswerDigest.of(source, read.page()).equals(AnswerDigest.of(source, before.page()));
        if (changed && before.tie().isEmpty()) {
            return Uni.createFrom().item(new StateTie(ReadSet.blockedBy(Obstacle.KEEPS_CHANGING), true, 0, 0));
        }
        Optional<StateTie> last = before.tie().filter(tie -> !served);
        Optional<StateTie> paused =
                last.filter(tie -> read.readAt().toEpochMilli() < tie.retryAt() && (changed || !tie.answerChanged()));
        if (paused.isPresent()) {
            StateTie tie = paused.get();
            return Uni.createFrom()
                    .item(
                            wasTied
                                    ? new StateTie(
                                            tie.readSet().but(Obstacle.KEEPS_CHANGING),
                                            changed,
                                            tie.wasted(),
                                            tie.retryAt())
                                    : tie);
        }
        int wasted = last.map(tie -> tie.wasted() + 1).orElse(0);
        ReadTracer tracer = byChain.computeIfAbsent(source.id().chain(), make).tracer;
        return within(
                        LONGEST_TRACE,
                        tracer.trace(source, log.reads(), read.block()),
                        ReadSet.blockedBy(Obstacle.TOO_SLOW))
                .map(found -> {
                    // A change that no fingerprint had the chance to explain may come from something that no access
                    // list shows.
                    ReadSet readSet =
                            found.vouches() && changed && !wasTied ? found.but(Obstacle.KEEPS_CHANGING) : found;
                    return new StateTie(
                            readSet,
                            changed && found.vouches(),
                            wasted,
                            read.readAt().plus(pauseAfter(found, wasted)).toEpochMilli());
                });
    }

    private static Duration pauseAfter(ReadSet found, int wasted) {
        if (found.obstacle() != null && found.obstacle().lasts()) {
            return LONG_PAUSE;
        }
        return wasted >= MOST_WASTED ? PAUSE : Duration.ZERO;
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
