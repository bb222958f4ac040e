package dev.lintel.pipeline;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The loop of a worker whose queue is in Redis. */
public final class Claims {
    private static final Duration IDLE_POLL = Duration.ofMillis(50);

    private Claims() {}

    /** Claims again and again, with a pause after finding nothing or failing. {@code start} must not wait for its work. */
    public static <T> Cancellable take(Supplier<Uni<List<T>>> claim, Consumer<T> start) {
        return Multi.createBy()
                .repeating()
                .uni(() -> claim.get()
                        .onFailure()
                        .recoverWithItem(List.of())
                        .call(due -> due.isEmpty()
                                ? Threads.pause(IDLE_POLL)
                                : Uni.createFrom().voidItem()))
                .indefinitely()
                .subscribe()
                .with(due -> due.forEach(start));
    }
}
