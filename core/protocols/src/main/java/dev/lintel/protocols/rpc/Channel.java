package dev.lintel.protocols.rpc;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Requests to one endpoint: ids, and batches that shrink to what the endpoint takes. What has been answered is not sent again. */
final class Channel {
    static final int LARGEST_BATCH = 100;

    /** A refusal may have been a passing fault, so what it taught is forgotten after this long. */
    private static final Duration KEEP_BATCH_LIMIT = Duration.ofMinutes(5);

    /** Lintel has ways round these, and would otherwise ask for one in vain at each block or page. */
    private static final Set<String> DISPENSABLE = Set.of(
            "eth_getBlockByNumber",
            "eth_getBlockReceipts",
            "eth_getLogs",
            "eth_getCode",
            "eth_getStorageAt",
            "eth_createAccessList",
            "eth_getProof");

    private final Dialect dialect;
    private final Transport transport;
    private final EndpointUrl url;
    private final Throttle throttle;
    private final EndpointEvents events;
    private final MissingMethods missing = new MissingMethods(InstantSource.system());
    private final AtomicLong ids = new AtomicLong();
    private final AtomicInteger batchLimit = new AtomicInteger(LARGEST_BATCH);
    private volatile Instant relearnAt = Instant.MAX;

    private static final class Request {
        final ObjectNode json;

        @Nullable
        JsonNode result;

        Request(ObjectNode json) {
            this.json = json;
        }

        String method() {
            return json.path("method").asText();
        }
    }

    Channel(Transport transport, EndpointUrl url, Throttle throttle, EndpointEvents events) {
        this.dialect = events.dialect();
        this.transport = transport;
        this.url = url;
        this.throttle = throttle;
        this.events = events;
    }

    Uni<JsonNode> send(ObjectNode request) {
        return sendAll(List.of(request)).map(results -> results.get(0));
    }

    /** The results in the order of the requests, which are all of one method. Fails if any of them does. */
    Uni<List<JsonNode>> sendAll(List<ObjectNode> requests) {
        return Deadline.with(
                deadline -> finish(requests.stream().map(Request::new).toList(), deadline));
    }

    /** Sends a batch as it is, to see whether one of its size is taken. */
    Uni<?> sendWhole(List<ObjectNode> requests) {
        List<Request> batch = requests.stream().map(Request::new).toList();
        return Deadline.with(deadline -> throttle.send(batch.size(), deadline, () -> exchange(batch, deadline)))
                .invoke(taken -> {
                    if (!taken) {
                        throw Throttle.limited();
                    }
                });
    }

    boolean isWebSocket() {
        return url.isWebSocket();
    }

    boolean lacks(String method) {
        return missing.refusalOf(method).isPresent();
    }

    boolean isPaced() {
        return throttle.isPaced();
    }

    boolean announceHeadsTo(Consumer<JsonNode> listener) {
        return transport.announceHeadsTo(listener);
    }

    private Uni<List<JsonNode>> finish(List<Request> all, Deadline deadline) {
        List<Request> open =
                all.stream().filter(request -> request.result == null).toList();
        if (open.isEmpty()) {
            return Uni.createFrom()
                    .item(all.stream()
                            .map(request -> requireNonNull(request.result))
                            .toList());
        }
        Optional<RpcException> lacking = missing.refusalOf(open.get(0).method());
        if (lacking.isPresent()) {
            return Uni.createFrom().failure(lacking.get());
        }
        List<Request> batch = open.size() == 1 ? open : open.subList(0, Math.min(open.size(), batchSize()));
        return throttle.send(batch.size(), deadline, () -> exchange(batch, deadline))
                .onFailure(RpcException.of(Fault.BATCH, Fault.RANGE).and(refusal -> batch.size() > 1))
                .recoverWithItem(() -> {
                    relearnAt = Instant.now().plus(KEEP_BATCH_LIMIT);
                    batchLimit.accumulateAndGet(batch.size() / 2, Math::min);
                    return false;
                })
                .chain(() -> finish(all, deadline));
    }

    private int batchSize() {
        if (Instant.now().isAfter(relearnAt)) {
            batchLimit.set(LARGEST_BATCH);
        }
        return Math.min(batchLimit.get(), throttle.largestBatch());
    }

    private Uni<?> exchange(List<Request> batch, Deadline deadline) {
        List<ObjectNode> numbered = batch.stream()
                .map(request -> request.json.deepCopy().put("id", ids.incrementAndGet()))
                .toList();
        JsonNode payload =
                batch.size() > 1 ? JsonNodeFactory.instance.arrayNode().addAll(numbered) : numbered.get(0);
        long start = System.nanoTime();
        return deadline.<JsonNode>guard(reply -> transport.exchange(payload, deadline.parties, reply))
                .invoke(reply -> read(batch, inOrder(numbered, reply)))
                .onItemOrFailure()
                .invoke((reply, failure) -> settle(
                        batch,
                        Optional.ofNullable(failure).map(RpcException::from),
                        Duration.ofNanos(System.nanoTime() - start)));
    }

    private void settle(List<Request> batch, Optional<RpcException> refusal, Duration took) {
        String outcome =
                refusal.map(it -> it.fault.name().toLowerCase(Locale.ROOT)).orElse("ok");
        batch.forEach(request -> events.called(request.method(), request.result == null ? outcome : "ok", took));
        String method = batch.get(0).method();
        if (refusal.isEmpty()) {
            missing.answered(method);
        } else if (refusal.get().fault == Fault.NO_METHOD && DISPENSABLE.contains(method)) {
            missing.refused(method, refusal.get());
        }
        Optional<RpcException> rateLimit = refusal.filter(it -> it.fault == Fault.RATE);
        int unanswered =
                (int) batch.stream().filter(request -> request.result == null).count();
        if (unanswered < batch.size()
                || refusal.filter(it -> it.fault.sidelines()).isEmpty()) {
            throttle.taken();
        }
        rateLimit.ifPresent(it -> throttle.refused(unanswered, it));
    }

    private List<JsonNode> inOrder(List<ObjectNode> requests, JsonNode reply) {
        if (requests.size() == 1) {
            if (!reply.hasNonNull("error") && idOf(reply) != idOf(requests.get(0))) {
                throw strayAnswer();
            }
            return List.of(reply);
        }
        Map<Long, JsonNode> byId = new HashMap<>();
        if (reply.isArray()) {
            reply.forEach(one -> byId.put(idOf(one), one));
        }
        if (!requests.stream().allMatch(request -> byId.containsKey(idOf(request)))) {
            // A refusal is one bare object, or an array cut short. Only a rate limit is not cured by a smaller batch.
            RpcException refusal = Faults.ofError((reply.isArray() ? reply.path(0) : reply).path("error"), url);
            throw refusal.fault == Fault.RATE ? refusal : Fault.BATCH.because(refusal.what);
        }
        return requests.stream()
                .map(request -> requireNonNull(byId.get(idOf(request))))
                .toList();
    }

    /** Keeps each result, and then throws the first refusal. */
    private void read(List<Request> batch, List<JsonNode> replies) {
        for (int i = 0; i < batch.size(); i++) {
            batch.get(i).result =
                    replies.get(i).hasNonNull("error") ? null : replies.get(i).get("result");
        }
        for (int i = 0; i < batch.size(); i++) {
            if (batch.get(i).result == null) {
                JsonNode reply = replies.get(i);
                throw reply.hasNonNull("error")
                        ? dialect.errors().read(batch.get(i).method(), reply.get("error"), url)
                        : strayAnswer();
            }
        }
    }

    private static long idOf(JsonNode message) {
        return message.path("id").asLong();
    }

    private static RpcException strayAnswer() {
        return Fault.DOWN.because("sent an answer to another request");
    }
}
