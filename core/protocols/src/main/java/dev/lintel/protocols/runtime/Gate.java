package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Lets a fixed number of tasks run at once, queues a fixed number more, and refuses the rest. It is fair between their
 * {@link Parties}: a free place goes to those who have the fewest running and then in turn, an eighth of the places are kept for those who have none, and a
 * full queue drops a task of those who have the most in it. Among equals it keeps their order.
 */
public final class Gate {
    private final int concurrency;
    private final int queueLimit;
    private final Duration longestWait;
    private final Function<String, RuntimeException> refusal;
    private final Tickets running = new Tickets();
    private final Tickets waiting = new Tickets();

    /** For each party that has a task waiting, when it began to wait or last had one finish, by the count of such moments. */
    private final Map<Object, Long> turns = new HashMap<>();

    private long moments;

    private static final class Ticket {
        final Parties parties;
        final CompletableFuture<Boolean> admitted = new CompletableFuture<>();

        Ticket(Parties parties) {
            this.parties = parties;
        }
    }

    /** In order of arrival, with the number that each party has. */
    private static final class Tickets {
        final Set<Ticket> all = new LinkedHashSet<>();
        private final Map<Object, Integer> counts = new HashMap<>();

        void add(Ticket ticket) {
            all.add(ticket);
            ticket.parties.all().forEach(party -> counts.merge(party, 1, Integer::sum));
        }

        boolean remove(Ticket ticket) {
            boolean present = all.remove(ticket);
            if (present) {
                ticket.parties
                        .all()
                        .forEach(party ->
                                counts.computeIfPresent(party, (same, count) -> count == 1 ? null : count - 1));
            }
            return present;
        }

        int heldByPartiesOf(Ticket ticket) {
            int held = 0;
            for (Object party : ticket.parties.all()) {
                held += counts.getOrDefault(party, 0);
            }
            return held;
        }
    }

    /** {@code refusal} is given the reason, as in "already has 8 requests waiting". */
    public Gate(int concurrency, int queueLimit, Duration longestWait, Function<String, RuntimeException> refusal) {
        this.refusal = refusal;
        this.longestWait = longestWait;
        this.concurrency = concurrency;
        this.queueLimit = queueLimit;
    }

    public <T> Uni<T> run(Supplier<Uni<? extends T>> task) {
        return Parties.with(parties -> {
            Ticket ticket = enter(new Ticket(parties));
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

    private synchronized Ticket enter(Ticket ticket) {
        if (mayRun(ticket)) {
            running.add(ticket);
            ticket.admitted.complete(true);
            return ticket;
        }
        if (waiting.all.size() >= queueLimit) {
            RuntimeException full = refusal.apply("already has " + queueLimit + " requests waiting");
            Ticket dropped = waiting.all.stream()
                    .reduce((older, newer) ->
                            waiting.heldByPartiesOf(older) > waiting.heldByPartiesOf(newer) ? older : newer)
                    .filter(most -> waiting.heldByPartiesOf(most)
                            > waiting.heldByPartiesOf(ticket)
                                    + ticket.parties.all().size())
                    .orElseThrow(() -> full);
            stopWaiting(dropped);
            Threads.soon(() -> dropped.admitted.completeExceptionally(full));
        }
        waiting.add(ticket);
        moments++;
        ticket.parties.all().forEach(party -> turns.putIfAbsent(party, moments));
        return ticket;
    }

    private void stopWaiting(Ticket ticket) {
        waiting.remove(ticket);
        ticket.parties.all().stream()
                .filter(party -> !waiting.counts.containsKey(party))
                .forEach(turns::remove);
    }

    private long waitingSince(Ticket ticket) {
        return ticket.parties.all().stream()
                .mapToLong(party -> turns.getOrDefault(party, 0L))
                .min()
                .orElse(0);
    }

    private boolean mayRun(Ticket ticket) {
        return running.all.size()
                < (running.heldByPartiesOf(ticket) == 0 ? concurrency : concurrency - concurrency / 8);
    }

    private void leave(Ticket ticket) {
        // In a task of its own, so that a queue of tasks that fail at once does not unwind on one stack.
        handOver(ticket).ifPresent(next -> Threads.soon(() -> next.admitted.complete(true)));
    }

    private synchronized Optional<Ticket> handOver(Ticket ticket) {
        stopWaiting(ticket);
        if (!running.remove(ticket)) {
            return Optional.empty();
        }
        moments++;
        ticket.parties.all().forEach(party -> turns.replace(party, moments));
        Optional<Ticket> next = waiting.all.stream()
                .min(Comparator.comparingInt(running::heldByPartiesOf).thenComparingLong(this::waitingSince))
                .filter(this::mayRun);
        next.ifPresent(this::stopWaiting);
        next.ifPresent(running::add);
        return next;
    }
}
