package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.concurrent.atomic.AtomicReference;

/** A subscription, made and managed with the operator's token. */
public record Hook(Lintel gateway, String id, String secret) {
    /** {@code members} is the rest of the body, with single quotes for double. */
    public static Hook create(Lintel gateway, String url, String members) {
        Reply made = gateway.post(
                "/v1/subscriptions",
                "{\"url\":\"" + url + "\"," + members.replace('\'', '"') + "}",
                gateway.authorization());
        assertThat(made.status()).as("%s", made).isEqualTo(201);
        return new Hook(
                gateway,
                made.json().get("id").asText(),
                made.json().get("secret").asText());
    }

    public Reply call(String method, String under, String json) {
        return gateway.call(
                method,
                "/v1/subscriptions/" + id + under,
                json == null ? null : json.replace('\'', '"'),
                gateway.authorization());
    }

    public String status() {
        return call("GET", "", null).json().get("status").asText();
    }

    /** Waits until the deliveries, newest first, have these statuses, and gives them. */
    public JsonNode awaitDeliveries(String... statuses) {
        AtomicReference<JsonNode> seen = new AtomicReference<>();
        Rig.eventually().untilAsserted(() -> {
            seen.set(call("GET", "/deliveries", null).json().get("deliveries"));
            assertThat(seen.get()
                            .valueStream()
                            .map(delivery -> delivery.get("status").asText()))
                    .containsExactly(statuses);
        });
        return seen.get();
    }
}
