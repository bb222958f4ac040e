package dev.lintel.pipeline.follow;

import dev.lintel.pipeline.kafka.ObservedStep;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.schemas.HeadMove;
import dev.lintel.store.follow.Cursors;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/** Follows one chain, a step at a time. Its position is in Redis, so any instance can take the next step. */
public final class Follower {
    /** How long a follower that has died keeps its chain from the others. */
    private static final Duration TERM = Duration.ofSeconds(4);

    /** Sends a step to Kafka, and completes when Kafka has acknowledged it. */
    public interface Outlet {
        Uni<Void> send(ObservedStep step);
    }

    /**
     * How a chain is followed.
     *
     * @param maxReplay after a longer gap, in blocks, a new epoch is begun
     * @param registry the chain's ESP registry
     * @param onGivingUp is told why, when one is begun because the blocks cannot be read
     */
    public record Options(int maxReplay, Optional<Address> registry, Consumer<String> onGivingUp) {}

    /**
     * How a step finds the head.
     *
     * @param doubtsSilence whether a head that stands still is checked with every endpoint
     * @param announced a block that the node has just announced, which saves asking if it is the next one
     */
    public record Look(boolean doubtsSilence, Optional<BlockHeader> announced) {
        public static final Look THOROUGH = new Look(true, Optional.empty());
    }

    public enum Outcome {
        /** There is more to do at once. */
        BEHIND,
        /** Nothing to do until the chain moves. */
        WAITING,
        /** Another instance has this chain. */
        STANDBY
    }

    private final ChainId chain;
    private final String owner;
    private final Cursors cursors;
    private final Outlet outlet;
    private final HeadWatch heads;
    private final StepPlanner planner;
    private long lastObservedAt;

    public Follower(ChainId chain, String owner, History history, Cursors cursors, Outlet outlet, Options options) {
        this.chain = chain;
        this.owner = owner;
        this.cursors = cursors;
        this.outlet = outlet;
        this.heads = new HeadWatch(chain, history, cursors);
        this.planner = new StepPlanner(chain, history, cursors, options);
    }

    /** Steps must not overlap. After a failure, the next step picks up where this one stopped. */
    public Uni<Outcome> step(Look look) {
        return cursors.claim(chain, owner, TERM)
                .chain(claim -> claim.map(held -> held.staged()
                                .map(staged -> deliver(new ObservedStep(staged)).replaceWith(Outcome.BEHIND))
                                .orElseGet(() -> observe(held, look)))
                        .orElse(Uni.createFrom().item(Outcome.STANDBY)));
    }

    /** Keeps the chain from the others between steps that are far apart. */
    Uni<?> hold() {
        return cursors.claim(chain, owner, TERM);
    }

    /** The head that the last step saw. */
    Optional<BlockHeader> lastSeen() {
        return heads.lastSeen();
    }

    Uni<Void> release() {
        return cursors.release(chain, owner);
    }

    private Uni<Outcome> observe(Cursors.Claim claim, Look look) {
        // Taken before the node is asked, so that the lease never claims more than was seen. No two steps share one.
        long observedAt =
                claim.now() == lastObservedAt || claim.now() == lastObservedAt - 1 ? lastObservedAt + 1 : claim.now();
        lastObservedAt = observedAt;
        return heads.observe(claim.cursor(), observedAt, look)
                .chain(head -> head.map(seen -> planner.next(claim.cursor(), seen, observedAt)
                                .chain(step -> take(claim.cursor(), step)))
                        .orElse(Uni.createFrom().item(Outcome.WAITING)));
    }

    private Uni<Outcome> take(Optional<BlockRef> from, ObservedStep step) {
        HeadMove move = step.event().data().move();
        if (move.standsStill()) {
            return outlet.send(step).replaceWith(Outcome.WAITING);
        }
        return cursors.stage(from, step.event())
                .invoke(staged -> {
                    if (staged) {
                        planner.staged(step);
                    }
                })
                .chain(staged -> staged
                        ? deliver(step).replaceWith(move.level() ? Outcome.WAITING : Outcome.BEHIND)
                        : Uni.createFrom().item(Outcome.BEHIND));
    }

    private Uni<Void> deliver(ObservedStep step) {
        return outlet.send(step).chain(() -> cursors.commit(step.event()));
    }
}
