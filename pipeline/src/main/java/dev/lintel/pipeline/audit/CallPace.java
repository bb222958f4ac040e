package dev.lintel.pipeline.audit;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Spaces calls evenly at a rate, after a burst of five seconds' worth. Callers take their turns in the order in which they ask. */
final class CallPace {
    private static final long BURST_NANOS = Duration.ofSeconds(5).toNanos();

    private final long interval;
    private final LongSupplier nanos;
    private long next;

    CallPace(int perSecond, LongSupplier nanos) {
        this.interval = Duration.ofSeconds(1).toNanos() / perSecond;
        this.nanos = nanos;
        this.next = nanos.getAsLong() - BURST_NANOS;
    }

    /** Takes the next turns, and says how long it is until the first. */
    synchronized Duration take(int calls) {
        long now = nanos.getAsLong();
        long turn = next - (now - BURST_NANOS) < 0 ? now - BURST_NANOS : next;
        next = turn + calls * interval;
        return Duration.ofNanos(Math.max(0, turn - now));
    }

    <T> Uni<T> run(int calls, Supplier<Uni<? extends T>> work) {
        return Uni.createFrom().deferred(() -> {
            Duration wait = take(calls);
            return wait.toMillis() == 0 ? work.get() : Threads.pause(wait).chain(work);
        });
    }
}
