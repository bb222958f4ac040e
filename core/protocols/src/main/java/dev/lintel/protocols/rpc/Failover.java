package dev.lintel.protocols.rpc;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.AsyncResult;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs an operation on the first endpoint of a chain that can do it, within one time limit. */
final class Failover {
    private static final int ROUNDS = 4;
    private static final Duration SECOND_OPINION = Duration.ofMillis(750);
    private static final Duration LEAD_LASTS = Duration.ofSeconds(5);
    private static final Duration CATCH_UP_PAUSE = Duration.ofMillis(50);

    private final String subject;
    private final List<Endpoint> endpoints;
    private final Duration timeout;
    private final RpcListener listener;
    private volatile @Nullable Lead lead;

    Failover(String subject, List<Endpoint> endpoints, Duration timeout, RpcListener listener) {
        this.subject = subject;
        this.endpoints = endpoints;
        this.timeout = timeout;
        this.listener = listener;
    }

    private record Lead(Endpoint endpoint, long since) {}

    private record Refusal(Endpoint endpoint, RpcException cause) {}

    <T> Uni<T> run(Function<Endpoint, Uni<T>> operation) {
        return Uni.createFrom().deferred(() -> new Attempt<>(operation).round(1));
    }

    /**
     * Runs an operation on each working endpoint at once, and gives the greatest result that came in time. The endpoint that
     * gave it is tried first for a while, so that what follows is asked of a node that knows it. Empty with one endpoint.
     */
    <T> Uni<Optional<T>> best(Function<Endpoint, Uni<T>> operation, Comparator<T> order) {
        Comparator<Map.Entry<Endpoint, T>> ranking = Map.Entry.<Endpoint, T>comparingByValue(order)
                .thenComparing(result -> -endpoints.indexOf(result.getKey()));
        return Multi.createFrom()
                .iterable(inOrder())
                .filter(endpoint -> endpoints.size() > 1 && endpoint.standing.isHealthy())
                .onItem()
                .transformToUniAndMerge(endpoint -> on(endpoint, operation, SECOND_OPINION, false)
                        .map(outcome -> outcome.failed() ? null : Map.entry(endpoint, outcome.result())))
                .collect()
                .with(Collectors.maxBy(ranking))
                .invoke(winner -> winner.ifPresent(it -> lead = new Lead(it.getKey(), System.nanoTime())))
                .map(winner -> winner.map(Map.Entry::getValue));
    }

    boolean allWorking() {
        return endpoints.stream().allMatch(endpoint -> endpoint.standing.isHealthy());
    }

    /** Contacts each endpoint, and gives what is wrong with those that cannot be used. */
    Uni<List<LintelException>> check(Duration patience) {
        return Multi.createFrom()
                .iterable(endpoints)
                .onItem()
                .transformToUniAndMerge(endpoint -> on(endpoint, Endpoint::honoursHashes, patience, true)
                        .map(outcome -> Optional.ofNullable(outcome.cause())
                                .map(cause -> explain(new Refusal(endpoint, RpcException.from(cause))))))
                .onItem()
                .transformToIterable(problem -> problem.stream().toList())
                .collect()
                .asList();
    }

    /** Healthy endpoints in order of preference, then the others as a last resort. */
    List<Endpoint> inOrder() {
        Map<Boolean, List<Endpoint>> healthy =
                endpoints.stream().collect(Collectors.partitioningBy(endpoint -> endpoint.standing.isHealthy()));
        List<Endpoint> order = new ArrayList<>(requireNonNull(healthy.get(true)));
        List<Endpoint> failing = requireNonNull(healthy.get(false));
        if (!order.isEmpty()) {
            failing.stream().filter(endpoint -> endpoint.standing.claimProbe()).forEach(this::probe);
        }
        Lead leading = lead;
        if (leading != null
                && System.nanoTime() - leading.since < LEAD_LASTS.toNanos()
                && order.remove(leading.endpoint)) {
            order.add(0, leading.endpoint);
        }
        order.addAll(failing);
        return order;
    }

    /** Off to the side, so that no user's request waits on an endpoint that may hang. */
    private void probe(Endpoint endpoint) {
        endpoint.forgetIdentity();
        on(endpoint, Endpoint::verify, timeout, true).subscribe().with(outcome -> {});
    }

    private <T> Uni<AsyncResult<T>> on(
            Endpoint endpoint, Function<Endpoint, Uni<T>> operation, Duration patience, boolean probe) {
        return Deadline.<T>run(patience, () -> endpoint.verify().chain(() -> operation.apply(endpoint)))
                .invoke(outcome -> {
                    if (outcome.failed()) {
                        noteFailure(endpoint, RpcException.from(outcome.cause()));
                    } else if (endpoint.standing.answered(probe)) {
                        listener.healthChanged(true, sentence(endpoint, "is answering again"));
                    }
                });
    }

    private void noteFailure(Endpoint endpoint, RpcException cause) {
        if (!cause.fault.sidelines()) {
            return;
        }
        if (cause.fault != Fault.RATE) {
            endpoint.forgetIdentity();
        }
        if (endpoint.standing.failed(cause)) {
            listener.healthChanged(false, sentence(endpoint, cause.what));
        }
    }

    private LintelException explain(Refusal refusal) {
        Problem problem = refusal.cause.fault.problem();
        String sentence = sentence(refusal.endpoint, refusal.cause.what);
        return problem == Problem.NODE_BUSY
                ? problem.because(sentence, refusal.endpoint.standing.silence())
                : problem.because(sentence);
    }

    private String sentence(Endpoint endpoint, String what) {
        return "RPC endpoint " + endpoint.name + " for " + subject + " " + what + ".";
    }

    /** One operation's way through the endpoints. */
    private final class Attempt<T> {
        private final Function<Endpoint, Uni<T>> operation;
        private final long start = System.nanoTime();

        Attempt(Function<Endpoint, Uni<T>> operation) {
            this.operation = operation;
        }

        Uni<T> round(int round) {
            return next(inOrder().iterator(), new ArrayList<>(), round);
        }

        private Uni<T> next(Iterator<Endpoint> remaining, List<Refusal> refusals, int round) {
            Endpoint endpoint = remaining.next();
            Duration left = Collections.max(List.of(timeout.minus(elapsed()), Duration.ofMillis(1)));
            // An endpoint that hangs must leave time for those after it.
            Duration patience = remaining.hasNext() ? Collections.min(List.of(left, timeout.dividedBy(3))) : left;
            return on(endpoint, operation, patience, false).chain(outcome -> {
                if (outcome.succeeded()) {
                    return Uni.createFrom().item(outcome.result());
                }
                refusals.add(new Refusal(endpoint, RpcException.from(outcome.cause())));
                return remaining.hasNext() && elapsed().compareTo(timeout) < 0
                        ? next(remaining, refusals, round)
                        : retry(refusals, round);
            });
        }

        private Uni<T> retry(List<Refusal> refusals, int round) {
            Optional<Duration> pause = refusals.stream()
                    .flatMap(refusal -> pauseAfter(refusal, round).stream())
                    .min(Comparator.naturalOrder())
                    .filter(wait -> round < ROUNDS && elapsed().plus(wait).compareTo(timeout.dividedBy(3)) < 0);
            if (pause.isEmpty()) {
                // A node that only lacks the block can serve another one, which the caller needs to know.
                Refusal telling = refusals.stream()
                        .filter(refusal -> refusal.cause.fault == Fault.BEHIND)
                        .findFirst()
                        .orElse(refusals.get(0));
                return Uni.createFrom().failure(explain(telling));
            }
            return Threads.pause(pause.get().plusMillis(1)).chain(() -> round(round + 1));
        }

        /** How soon the same endpoint could do better, if it could. */
        private Optional<Duration> pauseAfter(Refusal refusal, int round) {
            return switch (refusal.cause.fault) {
                case RATE -> Optional.of(refusal.endpoint.standing.silence());
                case BEHIND -> Optional.of(CATCH_UP_PAUSE.multipliedBy(round));
                // Once, for a kept-alive connection that the other side had closed.
                case DOWN, OTHER -> round == 1 ? Optional.of(refusal.endpoint.standing.silence()) : Optional.empty();
                default -> Optional.empty();
            };
        }

        private Duration elapsed() {
            return Duration.ofNanos(System.nanoTime() - start);
        }
    }
}
