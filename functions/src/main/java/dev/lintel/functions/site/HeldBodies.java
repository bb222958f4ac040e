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
    /** Each has a budget of its own, so that a few large downloads cannot keep pages out. */
    enum Kind {
        SMALL,
        LARGE;

        private static final int LARGEST_SMALL = 2 << 20;

        static Kind of(long length) {
            return length <= LARGEST_SMALL ? SMALL : LARGE;
        }
    }

    private final long budget;
    private final IdentityHashMap<Object, Held> held = new IdentityHashMap<>();

    private record Held(Kind kind, LongSupplier size, int readers) {}

    HeldBodies(long budget) {
        this.budget = budget;
    }

    /** Refuses to begin the sending if there is no room for its body. The size of one that is still being read grows. */
    <T> Uni<T> holding(Object body, Kind kind, LongSupplier size, Uni<T> sending) {
        return Uni.createFrom().deferred(() -> {
            take(body, kind, size);
            return sending.onTermination().invoke(() -> release(body));
        });
    }

    /** Throws if another body of this size would be refused. */
    void requireRoomFor(long size) {
        requireRoom(Kind.of(size), size);
    }

    /** A stream counts as large, since its size is not known. Without room for one, a small page must be waited for whole. */
    boolean hasRoomToStreamASmallPage() {
        return hasRoom(Kind.LARGE, Kind.LARGEST_SMALL);
    }

    private void requireRoom(Kind kind, long size) {
        if (!hasRoom(kind, size)) {
            throw Problem.OVERLOADED.because("Too many large files are being sent at once.", Duration.ofSeconds(5));
        }
    }

    private synchronized boolean hasRoom(Kind kind, long size) {
        long total = 0;
        for (Held other : held.values()) {
            total += other.kind == kind ? other.size.getAsLong() : 0;
        }
        return total == 0 || total + size <= budget;
    }

    private synchronized void take(Object body, Kind kind, LongSupplier size) {
        Held before = held.get(body);
        if (before == null) {
            requireRoom(kind, size.getAsLong());
        }
        held.put(body, new Held(kind, size, before == null ? 1 : before.readers + 1));
    }

    private synchronized void release(Object body) {
        Held before = requireNonNull(held.remove(body));
        if (before.readers > 1) {
            held.put(body, new Held(before.kind, before.size, before.readers - 1));
        }
    }
}
