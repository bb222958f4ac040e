package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.function.LongSupplier;

/**
 * Bounds the memory that slow readers can hold. A body stays on the heap until its last reader has it, even when the
 * cache has let it go. It counts once however many are reading it.
 */
final class HeldBodies {
    /** Those up to this size have a budget of their own, so that a few large downloads cannot keep pages out. */
    static final int SMALL = 2 << 20;

    private final long budget;
    private final IdentityHashMap<Object, Held> held = new IdentityHashMap<>();

    private record Held(LongSupplier size, int readers) {}

    HeldBodies(long budget) {
        this.budget = budget;
    }

    /** Refuses to begin the sending if there is no room for its body. The size of one that is still being read grows. */
    <T> Uni<T> holding(Object body, LongSupplier size, Uni<T> sending) {
        return Uni.createFrom().deferred(() -> {
            take(body, size);
            return sending.onTermination().invoke(() -> release(body));
        });
    }

    /** Throws if another body of this size would be refused. */
    synchronized void requireRoomFor(long size) {
        long total = 0;
        for (Held other : held.values()) {
            long its = other.size.getAsLong();
            total += (its <= SMALL) == (size <= SMALL) ? its : 0;
        }
        if (total > 0 && total + size > budget) {
            throw Problem.OVERLOADED.because("Too many large files are being sent at once.", Duration.ofSeconds(5));
        }
    }

    private synchronized void take(Object body, LongSupplier size) {
        Held before = held.get(body);
        if (before == null) {
            requireRoomFor(size.getAsLong());
        }
        held.put(body, new Held(size, before == null ? 1 : before.readers + 1));
    }

    private synchronized void release(Object body) {
        Held before = requireNonNull(held.remove(body));
        if (before.readers > 1) {
            held.put(body, new Held(before.size, before.readers - 1));
        }
    }
}
