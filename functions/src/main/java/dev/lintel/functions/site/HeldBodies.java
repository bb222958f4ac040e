package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.IdentityHashMap;

/**
 * Bounds the memory that slow readers can hold. A body stays on the heap until its last reader has it, even when the
 * cache has let it go. It counts once however many are reading it.
 */
final class HeldBodies {
    /** Those up to this size have a budget of their own, so that a few large downloads cannot keep pages out. */
    static final int SMALL = 2 << 20;

    private final long budget;
    private final IdentityHashMap<Object, Held> held = new IdentityHashMap<>();
    private final long[] totals = new long[2];

    private record Held(long size, int readers) {}

    HeldBodies(long budget) {
        this.budget = budget;
    }

    /** Refuses to begin the sending if there is no room for its body. */
    <T> Uni<T> holding(Object body, long size, Uni<T> sending) {
        return Uni.createFrom().deferred(() -> {
            take(body, size);
            return sending.onTermination().invoke(() -> release(body));
        });
    }

    private synchronized void take(Object body, long size) {
        Held before = held.get(body);
        long total = totals[kindOf(size)];
        if (before == null && total > 0 && total + size > budget) {
            throw Problem.OVERLOADED.because("Too many large files are being sent at once.", Duration.ofSeconds(5));
        }
        totals[kindOf(size)] += before == null ? size : 0;
        held.put(body, before == null ? new Held(size, 1) : new Held(before.size, before.readers + 1));
    }

    private synchronized void release(Object body) {
        Held before = requireNonNull(held.remove(body));
        if (before.readers == 1) {
            totals[kindOf(before.size)] -= before.size;
        } else {
            held.put(body, new Held(before.size, before.readers - 1));
        }
    }

    private static int kindOf(long size) {
        return size <= SMALL ? 0 : 1;
    }
}
