package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.protocols.resource.HttpDates;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.RequestOptions;
import java.time.Duration;
import java.util.Optional;

/** JSON-RPC over HTTP POST. */
final class HttpTransport implements Transport {
    private final Dialect dialect;
    private final HttpClient client;
    private final EndpointUrl url;
    private final int maxReplyBytes;

    HttpTransport(Dialect dialect, HttpClient client, EndpointUrl url, int maxReplyBytes) {
        this.dialect = dialect;
        this.client = client;
        this.url = url;
        this.maxReplyBytes = maxReplyBytes;
    }

    @Override
    public Uni<JsonNode> exchange(JsonNode payload) {
        RequestOptions options =
                url.aim(new RequestOptions()).setMethod(HttpMethod.POST).putHeader("Content-Type", "application/json");
        return Exchange.send(client, options, Buffer.buffer(payload.toString()), maxReplyBytes)
                .onFailure()
                .transform(failure -> (failure instanceof Exchange.TooLarge ? Fault.RANGE : Fault.DOWN)
                        .because(Exchange.describe(failure)))
                .map(reply -> read(reply, payload.isArray()));
    }

    private JsonNode read(Exchange.Reply reply, boolean batch) {
        Duration retryAfter = HttpDates.retryAfter(reply.headers().get("Retry-After"));
        Optional<JsonNode> json =
                Wire.parse(reply.body()).filter(body -> body.isArray() || body.has("result") || body.has("error"));
        Optional<RpcException> fault = Faults.ofStatus(reply.status());
        if (fault.isEmpty() && json.isEmpty()) {
            fault = Optional.of(dialect.bareErrors().apply(reply, batch));
        }
        if (fault.isEmpty() && !retryAfter.isZero()) {
            fault = json.filter(body -> body.hasNonNull("error"))
                    .map(body -> dialect.errors().apply(body.get("error"), url));
        }
        if (fault.isPresent()) {
            throw fault.get().withRetryAfter(retryAfter);
        }
        return json.orElseThrow();
    }
}
