package dev.lintel.pipeline.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.schemas.Json;
import dev.lintel.store.webhooks.DeliveryQueue;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Makes one attempt at one delivery, signed as Standard Webhooks says. */
final class Courier {
    private static final String SECRET_PREFIX = "whsec_";

    private final OutboundClient outbound;
    private final RetryPolicy policy;

    Courier(OutboundClient outbound, RetryPolicy policy) {
        this.outbound = outbound;
        this.policy = policy;
    }

    /** Never fails: whatever goes wrong is the attempt's answer. */
    Uni<DeliveryQueue.Result> attempt(DeliveryQueue.Batch batch, DeliveryQueue.Due due) {
        Instant start = Instant.now();
        String signed = due.eventId() + "." + start.getEpochSecond() + "." + due.body();
        Map<String, String> headers = Map.of(
                "webhook-id", due.eventId(),
                "webhook-timestamp", Long.toString(start.getEpochSecond()),
                "webhook-signature",
                        batch.secrets.stream()
                                .map(secret -> "v1," + hmac(secret, signed))
                                .collect(joining(" ")));
        return outbound.notify(batch.url, headers, Buffer.buffer(due.body()))
                .onItemOrFailure()
                .transform((reply, failure) -> {
                    ObjectNode answer = Json.object()
                            .put("at", start.toString())
                            .put(
                                    "millis",
                                    Duration.between(start, Instant.now()).toMillis());
                    RetryPolicy.Next next;
                    if (failure == null) {
                        answer.put("status", reply.status())
                                .put("body", reply.body().toString());
                        next = policy.after(
                                due.attempts(),
                                reply.status(),
                                HttpDates.retryAfter(reply.headers().get("Retry-After")));
                    } else {
                        answer.put("error", failure.getMessage());
                        next = policy.after(due.attempts(), 0, Duration.ZERO);
                    }
                    return new DeliveryQueue.Result(
                            due.eventId(), next.outcome(), next.delay().toMillis(), answer.toString());
                });
    }

    private static String hmac(String secret, String text) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(
                    Base64.getDecoder().decode(secret.substring(SECRET_PREFIX.length())), "HmacSHA256"));
            return Base64.getEncoder().encodeToString(mac.doFinal(text.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every Java platform has HMAC-SHA256", e);
        }
    }
}
