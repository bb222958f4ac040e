package dev.lintel.protocols.web4;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.FairShare;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** What one page has preloaded, against its own limit and against the room that all pages share. */
final class PreloadBudget {
    private final FairShare.Claim room;
    private final long limit;
    private final AtomicLong held = new AtomicLong();

    PreloadBudget(FairShare.Claim room, long limit) {
        this.room = room;
        this.limit = limit;
    }

    void hold(int size) {
        if (held.addAndGet(size) > limit) {
            throw Problem.OVER_LIMIT.because("The page's preloads are larger than the limit of " + limit + " bytes.");
        }
        if (!room.take(size)) {
            throw Problem.OVERLOADED.because("The gateway is preloading too much at once.", Duration.ofSeconds(1));
        }
    }

    void release() {
        room.release();
    }
}
