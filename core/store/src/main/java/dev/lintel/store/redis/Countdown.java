package dev.lintel.store.redis;

import io.vertx.core.Vertx;
import java.time.Duration;

/**
 * A timeout that runs only while the event loop does. It is counted in steps, each begun when the last has fired. So a garbage
 * collection, a backlog or a frozen process uses up one step, and is not taken for the other side's silence.
 */
final class Countdown {
    private static final int STEPS = 16;

    private final Vertx vertx;
    private final long stepMillis;
    private final Runnable onExpiry;
    private volatile long timer;
    private volatile boolean cancelled;

    private Countdown(Vertx vertx, Duration length, Runnable onExpiry) {
        this.vertx = vertx;
        this.stepMillis = Math.max(1, length.toMillis() / STEPS);
        this.onExpiry = onExpiry;
    }

    static Countdown start(Vertx vertx, Duration length, Runnable onExpiry) {
        Countdown countdown = new Countdown(vertx, length, onExpiry);
        countdown.step(length.toMillis());
        return countdown;
    }

    void cancel() {
        cancelled = true;
        vertx.cancelTimer(timer);
    }

    private void step(long millisLeft) {
        if (cancelled) {
            return;
        }
        if (millisLeft <= 0) {
            onExpiry.run();
        } else {
            timer = vertx.setTimer(Math.min(stepMillis, millisLeft), fired -> step(millisLeft - stepMillis));
        }
    }
}
