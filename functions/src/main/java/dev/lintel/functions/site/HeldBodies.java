package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.FairShare;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.function.LongSupplier;

/**
 * Bounds the memory that slow readers can hold. A body stays on the heap until its last reader has it, even when the
 * cache has let it go. It counts once however many are reading it, against the {@link FairShare} of the first.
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

    private record Held(Kind kind, LongSupplier size, int readers, String client) {}

    HeldBodies(long budget) {
        this.budget = budget;
    }

    /** Refuses to begin the sending if there is no room for its body. The size of one that is still being read grows. */
    <T> Uni<T> holding(String client, Object body, Kind kind, LongSupplier size, Uni<T> sending) {
        return Uni.createFrom().deferred(() -> {
            take(client, body, kind, size);
            return sending.onTermination().invoke(() -> release(body));
        });
    }

    /** Throws if another body of this size would be refused. */
    void requireRoomFor(String client, long size) {
        requireRoom(client, Kind.of(size), size);
    }

    /** A stream counts as large, since its size is not known. Without room for one, a small page must be waited for whole. */
    boolean hasRoomToStreamASmallPage(String client) {
        return hasRoom(client, Kind.LARGE, Kind.LARGEST_SMALL);
    }

    private void requireRoom(String client, Kind kind, long size) {
        if (!hasRoom(client, kind, size)) {
            throw Problem.OVERLOADED.because("Too many large files are being sent at once.", Duration.ofSeconds(5));
        }
    }

    private synchronized boolean hasRoom(String client, Kind kind, long size) {
        long total = 0;
        long own = 0;
        for (Held other : held.values()) {
            long bytes = other.kind == kind ? other.size.getAsLong() : 0;
            total += bytes;
            own += other.client.equals(client) ? bytes : 0;
        }
        return total == 0 || FairShare.allows(own, size, budget - total);
    }

    private synchronized void take(String client, Object body, Kind kind, LongSupplier size) {
        Held before = held.get(body);
        if (before == null) {
            requireRoom(client, kind, size.getAsLong());
        }
        held.put(
                body,
                before == null
                        ? new Held(kind, size, 1, client)
                        : new Held(kind, size, before.readers + 1, before.client));
    }

    private synchronized void release(Object body) {
        Held before = requireNonNull(held.remove(body));
        if (before.readers > 1) {
            held.put(body, new Held(before.kind, before.size, before.readers - 1, before.client));
        }
    }
}
