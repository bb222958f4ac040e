package dev.lintel.protocols.web4;

import dev.lintel.protocols.failure.Problem;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/** What one page has preloaded, against its own limit and against the room that all pages share. */
final class PreloadBudget {
    private final Semaphore room;
    private final long limit;

    /** Negative once the page has ended, so that a late piece holds nothing. */
    private final AtomicLong held = new AtomicLong();

    PreloadBudget(Semaphore room, long limit) {
        this.room = room;
        this.limit = limit;
    }

    void hold(int size) {
        if (!room.tryAcquire(size)) {
            throw Problem.OVERLOADED.because("The gateway is preloading too much at once.", Duration.ofSeconds(1));
        }
        long total = held.addAndGet(size);
        if (total < 0) {
            room.release(size);
        }
        if (total > limit) {
            throw Problem.OVER_LIMIT.because("The page's preloads are larger than the limit of " + limit + " bytes.");
        }
    }

    void release() {
        room.release((int) held.getAndSet(Long.MIN_VALUE));
    }
}
