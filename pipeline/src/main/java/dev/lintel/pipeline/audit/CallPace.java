package dev.lintel.pipeline.audit;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Spaces calls evenly at a rate, after a burst of five seconds' worth. Callers that have to wait take turns by their {@link Parties}. */
final class CallPace {
    private static final long BURST_NANOS = Duration.ofSeconds(5).toNanos();

    /** Only the caller inside has a turn, so the gate decides who gets the next. */
    private final Gate gate = new Gate(
            1, 8192, Duration.ofMinutes(1), reason -> Problem.OVERLOADED.because("The auditor " + reason + "."));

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
        return gate.<Object>run(() -> {
                    Duration wait = take(calls);
                    return wait.toMillis() == 0 ? Uni.createFrom().voidItem() : Threads.pause(wait);
                })
                .chain(work);
    }
}
