package dev.lintel.protocols.runtime;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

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
    private final Set<Ticket> running = new HashSet<>();

    /** In order of arrival. */
    private final Set<Ticket> waiting = new LinkedHashSet<>();

    /** Of each party that has a task running or waiting. */
    private final Map<Object, Tally> tallies = new HashMap<>();

    private long moments;

    private static final class Tally {
        final Object party;
        int running;
        int waiting;

        /** When the party began to wait or last had a task finish, by the count of such moments. */
        long turn;

        Tally(Object party) {
            this.party = party;
        }
    }

    /** It holds its parties' tallies, so that a search of a long queue looks nothing up. */
    private static final class Ticket {
        final Tally[] tallies;
        final CompletableFuture<Boolean> admitted = new CompletableFuture<>();

        Ticket(Tally[] tallies) {
            this.tallies = tallies;
        }

        int sum(ToIntFunction<Tally> count) {
            int sum = 0;
            for (Tally tally : tallies) {
                sum += count.applyAsInt(tally);
            }
            return sum;
        }

        int runningOfItsParties() {
            return sum(tally -> tally.running);
        }

        int waitingOfItsParties() {
            return sum(tally -> tally.waiting);
        }

        long waitingSince() {
            long since = tallies.length == 0 ? 0 : Long.MAX_VALUE;
            for (Tally tally : tallies) {
                since = Math.min(since, tally.turn);
            }
            return since;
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
            Ticket ticket = enter(parties);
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

    private synchronized Ticket enter(Parties parties) {
        Ticket ticket = new Ticket(parties.all().stream()
                .map(party -> tallies.computeIfAbsent(party, Tally::new))
                .toArray(Tally[]::new));
        if (mayRun(ticket)) {
            startRunning(ticket);
            ticket.admitted.complete(true);
            return ticket;
        }
        if (waiting.size() >= queueLimit) {
            makeRoomFor(ticket);
        }
        waiting.add(ticket);
        moments++;
        for (Tally tally : ticket.tallies) {
            if (tally.waiting++ == 0) {
                tally.turn = moments;
            }
        }
        return ticket;
    }

    private void makeRoomFor(Ticket ticket) {
        RuntimeException full = refusal.apply("already has " + queueLimit + " requests waiting");
        Optional<Ticket> dropped = waiting.stream()
                .reduce((older, newer) -> older.waitingOfItsParties() > newer.waitingOfItsParties() ? older : newer)
                .filter(most -> most.waitingOfItsParties() > ticket.waitingOfItsParties() + ticket.tallies.length);
        if (dropped.isEmpty()) {
            forgetIdleParties(ticket);
            throw full;
        }
        stopWaiting(dropped.get());
        Threads.soon(() -> dropped.get().admitted.completeExceptionally(full));
    }

    private boolean mayRun(Ticket ticket) {
        return running.size() < (ticket.runningOfItsParties() == 0 ? concurrency : concurrency - concurrency / 8);
    }

    private void leave(Ticket ticket) {
        // In a task of its own, so that a queue of tasks that fail at once does not unwind on one stack.
        handOver(ticket).ifPresent(next -> Threads.soon(() -> next.admitted.complete(true)));
    }

    private synchronized Optional<Ticket> handOver(Ticket ticket) {
        stopWaiting(ticket);
        boolean ran = stopRunning(ticket);
        forgetIdleParties(ticket);
        if (!ran) {
            return Optional.empty();
        }
        Optional<Ticket> next = waiting.stream()
                .min(Comparator.comparingInt(Ticket::runningOfItsParties).thenComparingLong(Ticket::waitingSince))
                .filter(this::mayRun);
        next.ifPresent(this::stopWaiting);
        next.ifPresent(this::startRunning);
        return next;
    }

    private void startRunning(Ticket ticket) {
        running.add(ticket);
        for (Tally tally : ticket.tallies) {
            tally.running++;
        }
    }

    private boolean stopRunning(Ticket ticket) {
        boolean ran = running.remove(ticket);
        if (ran) {
            moments++;
            for (Tally tally : ticket.tallies) {
                tally.running--;
                tally.turn = moments;
            }
        }
        return ran;
    }

    private void stopWaiting(Ticket ticket) {
        if (waiting.remove(ticket)) {
            for (Tally tally : ticket.tallies) {
                tally.waiting--;
            }
        }
    }

    private void forgetIdleParties(Ticket ticket) {
        for (Tally tally : ticket.tallies) {
            if (tally.running == 0 && tally.waiting == 0) {
                tallies.remove(tally.party, tally);
            }
        }
    }
}
