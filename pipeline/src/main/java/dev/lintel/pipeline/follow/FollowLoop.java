package dev.lintel.pipeline.follow;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.failure.LintelException;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.time.Duration;
import org.jboss.logging.Logger;

/** Keeps one follower stepping: at once when the node announces a block, and on a timer otherwise. */
final class FollowLoop {
    private static final Logger LOG = Logger.getLogger(FollowLoop.class);
    private static final int FAILURES_BEFORE_YIELDING = 3;

    /** The pause between steps: {@code poll} normally, and {@code heartbeat} while blocks are announced. */
    record Pace(Duration poll, Duration heartbeat) {}

    private final Vertx vertx;
    private final ChainId chain;
    private final Follower follower;
    private final History history;
    private final Pace pace;
    private boolean stepping;
    private boolean wokenMeanwhile;
    private boolean stopped;
    private int failures;
    private long timer = -1;

    FollowLoop(Vertx vertx, ChainId chain, Follower follower, History history, Pace pace) {
        this.vertx = vertx;
        this.chain = chain;
        this.follower = follower;
        this.history = history;
        this.pace = pace;
    }

    void wake() {
        if (begin()) {
            long start = System.nanoTime();
            follower.step()
                    .subscribe()
                    .with(outcome -> stepped(outcome, Duration.ofNanos(System.nanoTime() - start)), this::failed);
        }
    }

    Uni<Void> stop() {
        synchronized (this) {
            stopped = true;
            vertx.cancelTimer(timer);
        }
        return follower.release().onFailure().recoverWithNull();
    }

    private synchronized boolean begin() {
        if (stepping || stopped) {
            wokenMeanwhile = true;
            return false;
        }
        vertx.cancelTimer(timer);
        stepping = true;
        wokenMeanwhile = false;
        return true;
    }

    private void stepped(Follower.Outcome outcome, Duration took) {
        Duration pause = switch (outcome) {
            case BEHIND -> Duration.ZERO;
            case STANDBY -> pace.heartbeat;
            case WAITING -> (history.announceHeadsTo(this::wake) ? pace.heartbeat : pace.poll).minus(took);
        };
        synchronized (this) {
            if (failures > 1) {
                LOG.infof("Following chain %s again.", chain);
            }
            failures = 0;
            schedule(wokenMeanwhile ? Duration.ZERO : pause);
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
        if (failures % FAILURES_BEFORE_YIELDING == 0) {
            // The fault may be this instance's alone. The pause is long enough for one on standby to take the chain.
            follower.release().subscribe().with(released -> {}, redisDown -> {});
            schedule(pace.heartbeat.plus(pace.poll));
        } else {
            schedule(pace.poll);
        }
    }

    private synchronized void schedule(Duration pause) {
        stepping = false;
        if (!stopped) {
            timer = vertx.setTimer(Math.max(1, pause.toMillis()), id -> wake());
        }
    }
}
