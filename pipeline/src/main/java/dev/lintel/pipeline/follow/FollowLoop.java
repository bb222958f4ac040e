package dev.lintel.pipeline.follow;

import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.service.polling.PollSchedule;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Optional;
import org.jboss.logging.Logger;

/** Keeps one follower stepping: at once when the node announces a block, and by its schedule otherwise. */
final class FollowLoop {
    private static final Logger LOG = Logger.getLogger(FollowLoop.class);
    private static final int FAILURES_BEFORE_YIELDING = 3;

    /** After this many, a chain that no one reads is tried no more often than it would be polled. */
    private static final int FAILURES_BEFORE_RESTING = 12;

    /** How often an instance on standby tries for the chain, and the one that has it renews its claim. */
    private static final Duration CLAIM_INTERVAL = Duration.ofSeconds(1);

    private final Vertx vertx;
    private final ChainId chain;
    private final Follower follower;
    private final History history;
    private final PollSchedule schedule;
    private final long readUntil;
    private boolean read;
    private boolean stepping;
    private boolean wokenMeanwhile;
    private boolean stopped;
    private int failures;
    private long timer = -1;

    FollowLoop(
            Vertx vertx, ChainId chain, Follower follower, History history, PollSchedule schedule, Duration restAfter) {
        this.readUntil = now() + restAfter.toMillis();
        this.vertx = vertx;
        this.chain = chain;
        this.follower = follower;
        this.history = history;
        this.schedule = schedule;
    }

    void wake() {
        step(Optional.empty());
    }

    /** The first read after a rest is followed by a step at once, so that the rest costs it little. */
    synchronized void setRead(boolean lately) {
        boolean wasRead = isRead();
        read = lately;
        if (lately && !wasRead) {
            wake();
        }
    }

    Uni<Void> stop() {
        synchronized (this) {
            stopped = true;
            vertx.cancelTimer(timer);
        }
        return follower.release().onFailure().recoverWithNull();
    }

    /** A start counts as a read, which is when the chain's rhythm is learned. */
    private boolean isRead() {
        return read || now() < readUntil;
    }

    private synchronized void announced() {
        Optional<BlockHeader> block = history.lastAnnounced();
        if (block.isEmpty()
                || !block.map(BlockHeader::ref).equals(follower.lastSeen().map(BlockHeader::ref))) {
            step(block.filter(it -> schedule.takesAnnouncement(isRead(), now())));
        }
    }

    private synchronized void step(Optional<BlockHeader> announced) {
        if (stepping || stopped) {
            wokenMeanwhile = true;
            return;
        }
        vertx.cancelTimer(timer);
        stepping = true;
        wokenMeanwhile = false;
        long start = now();
        Follower.Look look =
                new Follower.Look(announced.isEmpty() && schedule.doubtsSilence(isRead(), start), announced);
        // Outside the lock.
        Threads.soon(() -> follower.step(look)
                .subscribe()
                .with(outcome -> stepped(outcome, start, announced.isEmpty()), this::failed));
    }

    private void stepped(Follower.Outcome outcome, long start, boolean asked) {
        boolean announces = outcome == Follower.Outcome.WAITING && history.announceHeadsTo(this::announced);
        synchronized (this) {
            if (failures > 1) {
                LOG.infof("Following chain %s again.", chain);
            }
            failures = 0;
            if (outcome != Follower.Outcome.STANDBY) {
                follower.lastSeen().ifPresent(head -> schedule.saw(head.number(), head.time(), start, asked));
            }
            stepping = false;
            if (wokenMeanwhile || outcome == Follower.Outcome.BEHIND) {
                wakeAt(start, false);
            } else if (outcome == Follower.Outcome.STANDBY) {
                wakeAt(start + CLAIM_INTERVAL.toMillis(), false);
            } else {
                wakeAt(start + schedule.pause(isRead(), announces).toMillis(), true);
            }
        }
    }

    /** One failure is what a reorg in the middle of a step looks like, so only the second in a row is reported. */
    private synchronized void failed(Throwable failure) {
        if (++failures == 2 && !stopped) {
            Throwable unexpected = failure instanceof LintelException ? null : failure;
            LOG.warnf(
                    unexpected,
                    "Cannot follow chain %s, so its pages will be served uncached. %s",
                    chain,
                    failure.getMessage());
        }
        Duration pause = schedule.pauseAfterFailure(isRead() || failures < FAILURES_BEFORE_RESTING);
        if (failures % FAILURES_BEFORE_YIELDING == 0) {
            // The fault may be this instance's alone. The pause is long enough for one on standby to take the chain.
            follower.release().subscribe().with(released -> {}, redisDown -> {});
            pause = pause.plus(CLAIM_INTERVAL);
        }
        stepping = false;
        wakeAt(now() + pause.toMillis(), false);
    }

    /** With {@code holding}, the claim on the chain is renewed on the way, since a rest can outlast it. */
    private synchronized void wakeAt(long time, boolean holding) {
        if (stopped || stepping) {
            return;
        }
        vertx.cancelTimer(timer);
        long pause = time - now();
        if (holding && pause > 2 * CLAIM_INTERVAL.toMillis()) {
            timer = vertx.setTimer(CLAIM_INTERVAL.toMillis(), id -> {
                follower.hold().subscribe().with(held -> {}, redisDown -> {});
                wakeAt(time, true);
            });
        } else {
            timer = vertx.setTimer(Math.max(1, pause), id -> wake());
        }
    }

    private static long now() {
        return System.nanoTime() / 1_000_000;
    }
}
