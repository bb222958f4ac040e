package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.ESP;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What happens when a receiver fails. */
class WebhookRetryTest extends PublisherStory {

    @Test
    void whatRanOutOfRetriesKeptItsIdAndCanBeReplayed() {
        Hook hook = subscribe();
        Instant since = Instant.now().minusSeconds(1);
        RECEIVER.answer(path, 500);
        ESP.pay(data);

        JsonNode failed = hook.awaitDeliveries("failed").get(0);
        assertThat(failed.get("answers")
                        .valueStream()
                        .map(answer -> answer.get("body").asText()))
                .hasSize(4)
                .containsOnly("said 500");
        RECEIVER.answer(path, 204);
        assertThat(hook.call("POST", "/replay", "{'since':'" + Instant.now().plusSeconds(60) + "'}")
                        .json()
                        .get("queued")
                        .asInt())
                .isZero();
        assertThat(hook.call("POST", "/replay", "{'since':'" + since + "'}")
                        .json()
                        .get("queued")
                        .asInt())
                .isOne();

        hook.awaitDeliveries("delivered");
        assertThat(RECEIVER.at(path))
                .extracting(Receiver.Request::id)
                .hasSize(5)
                .containsOnly(failed.get("eventId").asText());
    }

    @Test
    void retryAfterPutsOffTheNextAttempt() {
        Hook hook = subscribe();
        RECEIVER.answer(
                path,
                response -> response.setStatusCode(429)
                        .putHeader("Retry-After", "3600")
                        .end());
        ESP.pay(data);

        JsonNode delivery = Rig.eventually()
                .until(
                        () -> hook.awaitDeliveries("pending").get(0),
                        it -> it.get("attempts").asInt() == 1);

        assertThat(Instant.parse(delivery.get("nextAttemptAt").asText()))
                .isAfter(Instant.parse(delivery.at("/answers/0/at").asText()).plusSeconds(3599));
    }

    @Test
    void a410DisablesTheSubscriptionAndWhatItMissedCanBeReplayed() {
        Hook hook = subscribe();
        subscribe("/witness", "");
        Instant since = Instant.now().minusSeconds(1);
        RECEIVER.answer(path, 410);
        ESP.pay(data);
        Rig.eventually().until(() -> hook.status().equals("disabled"));
        ESP.pay(data);
        RECEIVER.await(path + "/witness", 2);

        assertThat(hook.call("GET", "", null).json().get("disabledReason").asText())
                .contains("410");
        assertThat(hook.call("POST", "/test", null).status()).isEqualTo(409);
        assertThat(RECEIVER.at(path)).hasSize(1);

        RECEIVER.answer(path, 200);
        hook.call("PATCH", "", "{'status':'active'}");
        hook.call("POST", "/replay", "{'since':'" + since + "'}");
        hook.awaitDeliveries("delivered", "delivered");
    }

    @Test
    void longFailureDisablesTheSubscription() {
        Hook hook = Hook.create(
                LINTEL, "http://127.0.0.1:" + Ports.free(), "'types':['royalty.paid'],'publisher':'" + publisher + "'");

        Rig.eventually()
                .pollInterval(Duration.ofMillis(500))
                .until(() -> hook.call("POST", "/test", null).status() == 409);

        assertThat(hook.call("GET", "", null).json().get("disabledReason").asText())
                .contains("failed for too long");
        assertThat(hook.call("GET", "/deliveries", null).json().findValuesAsText("error"))
                .isNotEmpty();
    }

    @Test
    void receiversThatNeverAnswerDelayNoOtherOnTheSameHost() {
        Queue<HttpServerResponse> hanging = new ConcurrentLinkedQueue<>();
        RECEIVER.answer(path + "/hung", hanging::add);
        List<Hook> hung =
                IntStream.range(0, 100).mapToObj(i -> subscribe("/hung", "")).toList();
        subscribe();

        ESP.pay(data);
        RECEIVER.await(path + "/hung", 100);
        ESP.pay(data);

        assertThat(RECEIVER.await(path, 2)).hasSize(2);
        hung.forEach(hook -> hook.call("DELETE", "", null));
        hanging.forEach(HttpServerResponse::end);
    }

    @Test
    void aRedirectIsAFailureAndIsNotFollowed() {
        Hook hook = subscribe();
        RECEIVER.answer(
                path,
                response -> response.setStatusCode(307)
                        .putHeader("Location", RECEIVER.url(path + "/there"))
                        .end());

        hook.call("POST", "/test", null);

        hook.awaitDeliveries("failed");
        assertThat(RECEIVER.at(path + "/there")).isEmpty();
    }
}
