package dev.lintel.protocols.rpc;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.failure.LintelException;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs an operation on the first endpoint of a chain that can do it, within one time limit. */
final class Failover {

    private static final Duration SECOND_OPINION = Duration.ofMillis(750);
    private static final Duration LEAD_LASTS = Duration.ofSeconds(5);

    private final List<Endpoint> endpoints;
    private final Duration timeout;

    private volatile @Nullable Lead lead;

    Failover(List<Endpoint> endpoints, Duration timeout) {
        this.endpoints = endpoints;
        this.timeout = timeout;
    }

    private record Lead(Endpoint endpoint, long since) {}

    <T> Uni<T> run(Function<Endpoint, Uni<T>> operation) {
        return run(operation, refusal -> Optional.empty());
    }

    /** Gives {@code instead} if no endpoint can do it, and one has refused it in a way that passes a test. */
    <T> Uni<T> run(Function<Endpoint, Uni<T>> operation, Predicate<Throwable> refused, T instead) {
        return run(operation, refusal -> refused.test(refusal) ? Optional.of(instead) : Optional.empty());
    }

    /** {@code instead} gives the result that a refusal stands for, if any, once no endpoint has done better. */
    <T> Uni<T> run(Function<Endpoint, Uni<T>> operation, Function<RpcException, Optional<T>> instead) {
        return Uni.createFrom()
                .deferred(() -> new Attempt<>(this::inOrder, timeout, operation, instead).run())
                .map(outcome -> {
                    if (outcome.cause() instanceof LintelException refusal) {
                        throw refusal;
                    }
                    return outcome.result();
                });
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
                .filter(endpoint -> endpoints.size() > 1 && endpoint.health.isHealthy())
                .onItem()
                .transformToUniAndMerge(endpoint -> endpoint.run(operation, SECOND_OPINION, Endpoint.Manner.AT_ONCE)
                        .map(outcome -> outcome.failed() ? null : Map.entry(endpoint, outcome.result())))
                .collect()
                .with(Collectors.maxBy(ranking))
                .invoke(winner -> winner.ifPresent(it -> lead = new Lead(it.getKey(), System.nanoTime())))
                .map(winner -> winner.map(Map.Entry::getValue));
    }

    /** In order of preference. */
    List<Endpoint> endpoints() {
        return endpoints;
    }

    boolean allWorking() {
        return endpoints.stream().allMatch(endpoint -> endpoint.health.isHealthy());
    }

    /** Contacts each endpoint, and gives what is wrong with those that cannot be used. */
    Uni<List<LintelException>> check(Duration patience) {
        return Multi.createFrom()
                .iterable(endpoints)
                .onItem()
                .transformToUniAndMerge(endpoint -> endpoint.run(
                                Endpoint::honoursHashes, patience, Endpoint.Manner.PROBE)
                        .map(outcome -> Optional.ofNullable(outcome.cause())
                                .map(cause -> endpoint.explain(RpcException.from(cause)))))
                .onItem()
                .transformToIterable(problem -> problem.stream().toList())
                .collect()
                .asList();
    }

    /** Healthy endpoints in order of preference, then the others as a last resort. */
    List<Endpoint> inOrder() {
        Map<Boolean, List<Endpoint>> healthy =
                endpoints.stream().collect(Collectors.partitioningBy(endpoint -> endpoint.health.isHealthy()));
        List<Endpoint> order = new ArrayList<>(requireNonNull(healthy.get(true)));
        List<Endpoint> failing = requireNonNull(healthy.get(false));
        if (!order.isEmpty()) {
            failing.stream().filter(endpoint -> endpoint.health.claimProbe()).forEach(this::probe);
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
        endpoint.run(Endpoint::verify, timeout, Endpoint.Manner.PROBE)
                .subscribe()
                .with(outcome -> {});
    }
}
