package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** JSON-RPC over HTTP POST. */
final class HttpTransport implements Transport {
    /** So much of a reply needs no room, since the cap on requests in flight bounds it. */
    private static final int SMALL = 256 << 10;

    private final Dialect dialect;
    private final HttpClient client;
    private final EndpointUrl url;
    private final int maxReplyBytes;
    private final FairShare room;

    /** {@code room} is for the bytes of all replies that are on their way in. */
    HttpTransport(Dialect dialect, HttpClient client, EndpointUrl url, int maxReplyBytes, FairShare room) {
        this.room = room;
        this.dialect = dialect;
        this.client = client;
        this.url = url;
        this.maxReplyBytes = maxReplyBytes;
    }

    @Override
    public void exchange(JsonNode payload, Parties parties, Promise<JsonNode> reply) {
        RequestOptions options = url.aim(new RequestOptions())
                .setMethod(HttpMethod.POST)
                .putHeader("Content-Type", "application/json")
                .putHeader("Accept-Encoding", "gzip");
        Promise<Exchange.Reply> answer = Promise.promise();
        FairShare.Claim claim = room.claim(parties);
        AtomicInteger covered = new AtomicInteger(SMALL);
        IntConsumer onGrowth = size -> {
            if (size > maxReplyBytes) {
                throw new Exchange.TooLarge(maxReplyBytes);
            }
            if (size > covered.get() && !claim.take(size - covered.getAndSet(size))) {
                throw Fault.QUEUE_FULL.because("is sending too many large answers at once");
            }
        };
        reply.future().onFailure(answer::tryFail);
        answer.future()
                .map(whole -> GzipReplies.unpack(whole, onGrowth))
                .onComplete(ended -> claim.release())
                .recover(failure -> Future.failedFuture(
                        failure instanceof RpcException
                                ? failure
                                : (failure instanceof Exchange.TooLarge ? Fault.RANGE : Fault.DOWN)
                                        .because(Exchange.describe(failure))))
                .map(whole -> read(whole, payload))
                .onSuccess(reply::tryComplete)
                .onFailure(reply::tryFail);
        Exchange.send(client, options, Buffer.buffer(payload.toString()), maxReplyBytes, onGrowth, answer);
    }

    private JsonNode read(Exchange.Reply reply, JsonNode request) {
        Duration retryAfter = HttpDates.retryAfter(reply.headers().get("Retry-After"));
        Optional<JsonNode> json =
                Wire.parse(reply.body()).filter(body -> body.isArray() || body.has("result") || body.has("error"));
        Optional<RpcException> said = json.filter(
                        body -> body.hasNonNull("error") && (reply.status() != 200 || !retryAfter.isZero()))
                .map(body -> dialect.errors().read(request.path("method").asText(), body.get("error"), url));
        Optional<RpcException> fault = Faults.ofStatus(reply.status(), said);
        if (fault.isEmpty() && json.isEmpty()) {
            fault = Optional.of(dialect.bareErrors().apply(reply, request.isArray()));
        }
        if (fault.isEmpty() && !retryAfter.isZero()) {
            fault = said;
        }
        if (fault.isPresent()) {
            throw fault.get().withRetryAfter(retryAfter);
        }
        return json.orElseThrow();
    }
}
