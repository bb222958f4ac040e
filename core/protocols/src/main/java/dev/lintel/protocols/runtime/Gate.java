package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/** Lets a fixed number of tasks run at once, queues a fixed number more in order, and refuses the rest. */
public final class Gate {
    private final int concurrency;
    private final int queueLimit;
    private final Duration longestWait;
    private final Function<String, RuntimeException> refusal;
    private final Set<Ticket> running = new HashSet<>();
    private final Set<Ticket> waiting = new LinkedHashSet<>();

    private static final class Ticket {
        final CompletableFuture<Boolean> admitted = new CompletableFuture<>();
    }

    /** {@code refusal} is given the reason, as in "already has 8 requests waiting". */
    public Gate(int concurrency, int queueLimit, Duration longestWait, Function<String, RuntimeException> refusal) {
        this.refusal = refusal;
        this.longestWait = longestWait;
        this.concurrency = concurrency;
        this.queueLimit = queueLimit;
    }

    public <T> Uni<T> run(Supplier<Uni<? extends T>> task) {
        return Uni.createFrom().deferred(() -> {
            Ticket ticket = enter();
            return Uni.createFrom()
                    .completionStage(
                            ticket.admitted.completeOnTimeout(false, longestWait.toMillis(), TimeUnit.MILLISECONDS))
                    .<T>chain(admitted -> admitted
                            ? task.get()
                            : Uni.createFrom()
                                    .failure(refusal.apply(
                                            "has had no room for a request in " + longestWait.toMillis() + " ms")))
                    .onTermination()
                    .invoke(() -> leave(ticket));
        });
    }

    private synchronized Ticket enter() {
        Ticket ticket = new Ticket();
        if (running.size() < concurrency) {
            running.add(ticket);
            ticket.admitted.complete(true);
        } else if (waiting.size() < queueLimit) {
            waiting.add(ticket);
        } else {
            throw refusal.apply("already has " + queueLimit + " requests waiting");
        }
        return ticket;
    }

    private void leave(Ticket ticket) {
        // In a task of its own, so that a queue of tasks that fail at once does not unwind on one stack.
        handOver(ticket).ifPresent(next -> Threads.soon(() -> next.admitted.complete(true)));
    }

    private synchronized Optional<Ticket> handOver(Ticket ticket) {
        waiting.remove(ticket);
        if (!running.remove(ticket) || waiting.isEmpty()) {
            return Optional.empty();
        }
        Ticket next = waiting.iterator().next();
        waiting.remove(next);
        running.add(next);
        return Optional.of(next);
    }
}
