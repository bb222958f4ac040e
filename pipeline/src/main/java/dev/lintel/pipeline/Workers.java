package dev.lintel.pipeline;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** The loops of workers whose state is in Redis. */
public final class Workers {
    /** The priority at which they start: after Quarkus has connected its channels. */
    public static final int START = 5000;

    private static final Logger LOG = Logger.getLogger(Workers.class);
    private static final Duration IDLE_POLL = Duration.ofMillis(50);

    private Workers() {}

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

    /** Repeats a check with a pause between. Of a run of failures, the first is logged. */
    public static Cancellable every(Duration pause, String what, Supplier<Uni<?>> check) {
        AtomicBoolean failing = new AtomicBoolean();
        return Multi.createBy()
                .repeating()
                .uni(() -> Uni.createFrom()
                        .deferred(check::get)
                        .onItemOrFailure()
                        .transformToUni((done, failure) -> {
                            if (failure == null) {
                                failing.set(false);
                            } else if (!failing.getAndSet(true)) {
                                LOG.warnf("Cannot check %s. %s", what, failure.getMessage());
                            }
                            return Threads.pause(pause);
                        }))
                .indefinitely()
                .subscribe()
                .with(ignored -> {});
    }
}
