package dev.lintel.tests.simulation;

import dev.lintel.pipeline.decode.Decoder;
import dev.lintel.pipeline.follow.Follower;
import dev.lintel.pipeline.invalidate.Invalidator;
import dev.lintel.pipeline.kafka.ObservedStep;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.feed.FeedStore;
import dev.lintel.store.follow.Cursors;
import dev.lintel.store.redis.Scripts;
import dev.lintel.tests.rig.Rig;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The real follower, decoder and invalidator, joined by a list that stands for Kafka and misbehaves as Kafka may. */
final class ModelPipeline {
    private static final int MAX_REPLAY = 12;
    private static final int REORG_DEPTH = 6;

    private final ModelChain chain;
    private final Cursors cursors;
    private final Invalidations invalidations;
    private final Invalidator invalidator;
    private final Without without;
    private final List<CloudEvent<ChainAdvanced>> topic = new ArrayList<>();
    private int offset;
    private Follower follower;
    private boolean recordArrives = true;
    private boolean acknowledgementArrives = true;

    ModelPipeline(ModelChain chain, Scripts redis, Without without, Runnable onReset) {
        this.chain = chain;
        this.cursors = new Cursors(redis, REORG_DEPTH);
        this.invalidations = new Invalidations(redis);
        this.invalidator = new Invalidator(
                invalidations,
                new FeedStore(redis, 10),
                reset -> Uni.createFrom().voidItem().invoke(onReset));
        this.without = without;
        restartFollower();
    }

    Follower.Outcome follow() {
        return Rig.join(follower.step(Follower.Look.THOROUGH));
    }

    /** The follower dies while it is sending, either before or after Kafka has the record. */
    void crashWhileSending(boolean arrives) {
        recordArrives = arrives;
        acknowledgementArrives = false;
        Rig.join(follower.step(Follower.Look.THOROUGH)
                .onFailure(LintelException.of(Problem.UNAVAILABLE))
                .recoverWithNull());
        recordArrives = true;
        acknowledgementArrives = true;
        restartFollower();
    }

    /** Says whether there was a record. */
    boolean consume() {
        if (offset == topic.size()) {
            return false;
        }
        CloudEvent<ChainAdvanced> record = topic.get(offset++);
        if (without == Without.HEAD_BEHIND_ITS_EVENTS) {
            record.data()
                    .invalidations()
                    .forEach(event -> Rig.join(invalidations.purge(
                            new Site(ModelChain.ID, event.data().contract()),
                            event.data().patterns())));
        } else {
            Rig.join(invalidator.apply(record));
        }
        return true;
    }

    void redeliver(int records) {
        offset = Math.max(0, offset - records);
    }

    void loseRecord() {
        offset = Math.min(topic.size(), offset + 1);
    }

    private void restartFollower() {
        follower = new Follower(
                ModelChain.ID,
                "follower",
                chain,
                cursors,
                this::send,
                new Follower.Options(MAX_REPLAY, Optional.empty(), why -> {
                    throw new AssertionError(why);
                }));
    }

    private Uni<Void> send(ObservedStep step) {
        if (recordArrives) {
            topic.add(Decoder.decode(step.event().data()));
            if (without == Without.HEAD_BEHIND_ITS_EVENTS) {
                Rig.join(invalidator.apply(
                        ChainAdvanced.event(ModelChain.ID, step.event().data().move(), List.of())));
            }
        }
        return acknowledgementArrives
                ? Uni.createFrom().voidItem()
                : Uni.createFrom().failure(Problem.UNAVAILABLE.because("crashed"));
    }
}
