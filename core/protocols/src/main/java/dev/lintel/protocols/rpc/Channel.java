package dev.lintel.protocols.rpc;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.runtime.Gate;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Requests to one endpoint: ids, the concurrency cap, and batches that shrink to what the endpoint takes. */
final class Channel {
    private static final int LARGEST_BATCH = 100;

    /** A refusal may have been a passing fault, so what it taught is forgotten after this long. */
    private static final Duration KEEP_BATCH_LIMIT = Duration.ofMinutes(5);

    /** Hears of each request as it ends. */
    interface Meter {
        void record(String method, String outcome, Duration took);
    }

    private final Dialect dialect;
    private final Transport transport;
    private final EndpointUrl url;
    private final Gate gate;
    private final Standing standing;
    private final Meter meter;
    private final AtomicLong ids = new AtomicLong();
    private final AtomicInteger batchLimit = new AtomicInteger(LARGEST_BATCH);
    private volatile Instant relearnAt = Instant.MAX;

    Channel(Dialect dialect, Transport transport, EndpointUrl url, Gate gate, Standing standing, Meter meter) {
        this.dialect = dialect;
        this.transport = transport;
        this.url = url;
        this.gate = gate;
        this.standing = standing;
        this.meter = meter;
    }

    Uni<JsonNode> send(ObjectNode request) {
        return exchange(List.of(request), false).map(results -> results.get(0));
    }

    /** The results in the order of the requests. Fails if any of them does. */
    Uni<List<JsonNode>> sendAll(List<ObjectNode> requests) {
        if (Instant.now().isAfter(relearnAt)) {
            batchLimit.set(LARGEST_BATCH);
        }
        int limit = batchLimit.get();
        if (requests.size() <= limit) {
            return batch(requests);
        }
        return Multi.createFrom()
                .iterable(requests)
                .group()
                .intoLists()
                .of(limit)
                .onItem()
                .transformToUniAndConcatenate(this::sendAll)
                .onItem()
                .transformToIterable(results -> results)
                .collect()
                .asList();
    }

    boolean announceHeadsTo(Runnable listener) {
        return transport.announceHeadsTo(listener);
    }

    private Uni<List<JsonNode>> batch(List<ObjectNode> requests) {
        if (requests.size() == 1) {
            return exchange(requests, false);
        }
        return exchange(requests, true)
                .onFailure(RpcException.of(Fault.BATCH, Fault.RANGE))
                .recoverWithUni(() -> {
                    relearnAt = Instant.now().plus(KEEP_BATCH_LIMIT);
                    batchLimit.accumulateAndGet(requests.size() / 2, Math::min);
                    return sendAll(requests);
                });
    }

    private Uni<List<JsonNode>> exchange(List<ObjectNode> requests, boolean asBatch) {
        return Deadline.with(deadline -> gate.run(() -> {
            deadline.requireTime();
            Duration silence = standing.silence();
            if (!silence.isZero()) {
                throw Fault.RATE.because("is limiting the rate of requests").withRetryAfter(silence);
            }
            List<ObjectNode> numbered = requests.stream()
                    .map(request -> request.deepCopy().put("id", ids.incrementAndGet()))
                    .toList();
            long start = System.nanoTime();
            JsonNode payload = asBatch ? JsonNodeFactory.instance.arrayNode().addAll(numbered) : numbered.get(0);
            return deadline.<JsonNode>guard(reply -> transport.exchange(payload, reply))
                    .map(reply -> asBatch ? results(numbered, reply) : List.of(result(numbered.get(0), reply)))
                    .onItemOrFailure()
                    .invoke((results, failure) -> {
                        Fault fault = failure == null ? null : RpcException.from(failure).fault;
                        String outcome = fault == null ? "ok" : fault.name().toLowerCase(Locale.ROOT);
                        Duration took = Duration.ofNanos(System.nanoTime() - start);
                        requests.forEach(
                                request -> meter.record(request.path("method").asText(), outcome, took));
                    });
        }));
    }

    private List<JsonNode> results(List<ObjectNode> requests, JsonNode reply) {
        Map<Long, JsonNode> byId = new HashMap<>();
        if (reply.isArray()) {
            reply.forEach(one -> byId.put(one.path("id").asLong(), one));
        }
        if (!requests.stream()
                .allMatch(request -> byId.containsKey(request.path("id").asLong()))) {
            // A refusal is one bare object, or an array cut short. Only a rate limit is not cured by a smaller batch.
            RpcException refusal = Faults.ofError((reply.isArray() ? reply.path(0) : reply).path("error"), url);
            throw refusal.fault == Fault.RATE ? refusal : Fault.BATCH.because(refusal.what);
        }
        return requests.stream()
                .map(request -> result(
                        request, requireNonNull(byId.get(request.path("id").asLong()))))
                .toList();
    }

    private JsonNode result(ObjectNode request, JsonNode reply) {
        if (reply.hasNonNull("error")) {
            throw dialect.errors().apply(reply.get("error"), url);
        }
        if (!reply.has("result")
                || reply.path("id").asLong() != request.path("id").asLong()) {
            throw Fault.DOWN.because("sent an answer to another request");
        }
        return reply.get("result");
    }
}
