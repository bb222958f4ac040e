package dev.lintel.protocols.rpc;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One operation's way through the endpoints of a chain, within one time limit. Its failure travels as a result, so that it
 * comes to nothing if the reader has gone.
 */
final class Attempt<T> {
    private static final int ROUNDS = 4;
    private static final Duration CATCH_UP_PAUSE = Duration.ofMillis(50);

    private record Refusal(Endpoint endpoint, RpcException cause) {}

    private final Supplier<List<Endpoint>> endpoints;
    private final Duration timeout;
    private final Function<Endpoint, Uni<T>> operation;
    private final Function<RpcException, Optional<T>> instead;
    private final long start = System.nanoTime();

    /**
     * Prepares an attempt.
     *
     * @param endpoints gives them in the order in which they are to be tried now
     * @param instead gives the result that a refusal stands for, if any, once no endpoint has done better
     */
    Attempt(
            Supplier<List<Endpoint>> endpoints,
            Duration timeout,
            Function<Endpoint, Uni<T>> operation,
            Function<RpcException, Optional<T>> instead) {
        this.instead = instead;
        this.endpoints = endpoints;
        this.timeout = timeout;
        this.operation = operation;
    }

    Uni<AsyncResult<T>> run() {
        return round(1);
    }

    private Uni<AsyncResult<T>> round(int round) {
        return next(endpoints.get(), new ArrayList<>(), round);
    }

    private Uni<AsyncResult<T>> next(List<Endpoint> order, List<Refusal> refusals, int round) {
        Endpoint endpoint = order.get(refusals.size());
        boolean last = refusals.size() == order.size() - 1;
        boolean alone = order.size() == 1;
        // An endpoint that hangs must leave time for those after it, or for one whose rate limit can be waited out.
        boolean spare = refusals.stream().anyMatch(refusal -> refusal.cause.fault == Fault.RATE);
        Duration patience = last && !spare ? left() : Collections.min(List.of(left(), timeout.dividedBy(3)));
        return on(endpoint, patience, alone ? Endpoint.Manner.WAITING : Endpoint.Manner.AT_ONCE, refusal -> {
            refusals.add(refusal);
            return !last && elapsed().compareTo(timeout) < 0
                    ? next(order, refusals, round)
                    : settle(refusals)
                            .or(() -> retry(refusals, round))
                            .orElseGet(() -> alone ? fail(refusals) : waitForATurn(refusals, round));
        });
    }

    private Optional<Uni<AsyncResult<T>>> settle(List<Refusal> refusals) {
        return refusals.stream()
                .flatMap(refusal -> instead.apply(refusal.cause).stream())
                .findFirst()
                .map(result -> Uni.createFrom().item(Future.succeededFuture(result)));
    }

    /** Another round, if an endpoint could soon do better. */
    private Optional<Uni<AsyncResult<T>>> retry(List<Refusal> refusals, int round) {
        return refusals.stream()
                .flatMap(refusal -> pauseAfter(refusal, round).stream())
                .min(Comparator.naturalOrder())
                .filter(wait -> round < ROUNDS && elapsed().plus(wait).compareTo(timeout.dividedBy(3)) < 0)
                .map(wait -> Threads.pause(wait.plusMillis(1)).chain(() -> round(round + 1)));
    }

    /** With nothing else left to try, the rest of the time goes to the endpoint whose rate limit ends first. */
    private Uni<AsyncResult<T>> waitForATurn(List<Refusal> refusals, int round) {
        return refusals.stream()
                .filter(refusal -> refusal.cause.fault == Fault.RATE)
                .map(Refusal::endpoint)
                .min(Comparator.comparing(endpoint -> endpoint.health.silence()))
                .map(endpoint -> on(
                        endpoint,
                        left(),
                        Endpoint.Manner.WAITING,
                        last -> settle(List.of(last))
                                .or(() -> retry(List.of(last), round))
                                .orElseGet(() -> fail(Stream.concat(Stream.of(last), refusals.stream())
                                        .toList()))))
                .orElseGet(() -> fail(refusals));
    }

    private Uni<AsyncResult<T>> on(
            Endpoint endpoint,
            Duration patience,
            Endpoint.Manner manner,
            Function<Refusal, Uni<AsyncResult<T>>> otherwise) {
        return endpoint.run(operation, patience, manner)
                .chain(outcome -> outcome.succeeded()
                        ? Uni.createFrom().item(outcome)
                        : otherwise.apply(new Refusal(endpoint, RpcException.from(outcome.cause()))));
    }

    /** A node that only lacks the block can serve another one, which the caller needs to know. */
    private Uni<AsyncResult<T>> fail(List<Refusal> refusals) {
        Refusal telling = refusals.stream()
                .filter(refusal -> refusal.cause.fault == Fault.BEHIND)
                .findFirst()
                .orElse(refusals.get(0));
        return Uni.createFrom().item(Future.failedFuture(telling.endpoint.explain(telling.cause)));
    }

    private static Optional<Duration> pauseAfter(Refusal refusal, int round) {
        return switch (refusal.cause.fault) {
            case BEHIND -> Optional.of(CATCH_UP_PAUSE.multipliedBy(round));
            // Once, for a kept-alive connection that the other side had closed.
            case DOWN, OTHER -> round == 1 ? Optional.of(refusal.endpoint.health.silence()) : Optional.empty();
            default -> Optional.empty();
        };
    }

    private Duration left() {
        return Collections.max(List.of(timeout.minus(elapsed()), Duration.ofMillis(1)));
    }

    private Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - start);
    }
}
