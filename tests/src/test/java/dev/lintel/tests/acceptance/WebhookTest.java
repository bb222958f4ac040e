package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.CHAIN;
import static dev.lintel.tests.rig.HookStage.ESP;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.HookStage;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Schemas;
import io.vertx.core.http.HttpServerResponse;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** From a transaction to a receiver. */
class WebhookTest {
    private final Address publisher = HookStage.newAddress();
    private final Bytes data = Bytes.utf8("by " + publisher);
    private final String path = "/" + publisher;

    @AfterEach
    void everyBodyFitsItsSchemaAndNoSecretIsLogged() {
        assertThat(RECEIVER.at(path))
                .allSatisfy(
                        request -> assertThat(Schemas.faultsOf(request.event())).isEmpty());
        assertThat(LINTEL.log()).doesNotContain("whsec_", "ERROR");
    }

    private Hook subscribe(String under, String more) {
        return Hook.create(
                LINTEL, RECEIVER.url(path + under), "'types':['royalty.paid'],'publisher':'" + publisher + "'" + more);
    }

    private Hook subscribe() {
        ESP.register(data, publisher);
        return subscribe("", "");
    }

    @Test
    void aPaymentArrivesSignedWithItsPublisherAndTheExactSplit() {
        Hook hook = subscribe();
        Address payer = CHAIN.account(1);
        BigInteger price = CHAIN.number(ESP.registry(), "getDataPointRoyalty(bytes32)", EspFormat.addressOf(data));

        JsonNode receipt = CHAIN.send(ESP.payment(payer, data));

        Receiver.Request notice = RECEIVER.await(path, 1).get(0);
        assertThat(notice.isSignedWith(hook.secret())).isTrue();
        assertThat(notice.isSignedWith(subscribe("/other", "").secret())).isFalse();
        assertThat(notice.id()).isEqualTo(notice.event().get("id").asText());
        assertThat(Stream.of(
                                "transactionHash",
                                "publisher",
                                "payer",
                                "amount",
                                "publisherShare",
                                "protocolFee",
                                "attribution")
                        .map(notice::data))
                .containsExactly(
                        receipt.get("transactionHash").asText(),
                        publisher.hex(),
                        payer.hex(),
                        price.toString(),
                        ESP.balance(publisher).toString(),
                        price.subtract(ESP.balance(publisher)).toString(),
                        "exact");
        assertThat(hook.awaitDeliveries("delivered").at("/0/answers/0/status").asInt())
                .isEqualTo(200);
    }

    @Test
    void eachSubscriptionGetsItsTypesAndOnlyWhatPassesItsFilters() {
        Pages pages = Pages.deploy(CHAIN);
        Hook.create(
                LINTEL,
                RECEIVER.url(path),
                "'types':['datapoint.registered','royalty.collected'],'chainId':31337,'publisher':'" + publisher + "'");
        Hook.create(
                LINTEL,
                RECEIVER.url(path + "/pages"),
                "'types':['cache.invalidated'],'contract':'" + pages.address() + "'");
        Hook elsewhere = subscribe("/elsewhere", ",'contract':'" + pages.address() + "'");
        subscribe("/paid", "");

        ESP.register(Bytes.utf8("not by " + publisher), HookStage.newAddress());
        Bytes point = ESP.register(data, publisher);
        CHAIN.send(CHAIN.deploy("Wallet"), "forge(bytes32)", point);
        String paid = ESP.pay(data);
        CHAIN.send(ESP.registry(), "transfer(address,uint256,address)", publisher, BigInteger.TEN, CHAIN.account(2));
        Pages.deploy(CHAIN).clear("/other");
        pages.clear("/a");

        assertThat(RECEIVER.await(path, 2))
                .extracting(Receiver.Request::type)
                .containsExactlyInAnyOrder("datapoint.registered", "royalty.collected");
        assertThat(RECEIVER.await(path + "/pages", 1))
                .extracting(request -> request.event().at("/data/paths/0").asText())
                .containsExactly("/a");
        assertThat(RECEIVER.await(path + "/paid", 1))
                .extracting(request -> request.data("transactionHash"))
                .containsExactly(paid);
        elsewhere.awaitDeliveries();
    }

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
    void aPausedSubscriptionKeepsItsEventsAndADeletedOneGetsNone() {
        Hook paused = subscribe();
        Hook deleted = subscribe("/deleted", "");
        subscribe("/witness", "");
        paused.call("PATCH", "", "{'status':'paused'}");
        assertThat(deleted.call("DELETE", "", null).status()).isEqualTo(204);

        ESP.pay(data);
        RECEIVER.await(path + "/witness", 1);

        assertThat(paused.awaitDeliveries("pending").at("/0/attempts").asInt()).isZero();
        paused.call("PATCH", "", "{'status':'active','url':'" + RECEIVER.url(path + "/moved") + "'}");
        RECEIVER.await(path + "/moved", 1);
        assertThat(RECEIVER.at(path)).isEmpty();
        assertThat(RECEIVER.at(path + "/deleted")).isEmpty();
        assertThat(deleted.call("GET", "", null).status()).isEqualTo(404);
    }

    @Test
    void bothSecretsSignDuringTheOverlapAndOnlyTheNewOneAfterIt() {
        Hook hook = subscribe();
        String second = hook.call("POST", "/rotate", "{}").json().get("secret").asText();
        hook.call("POST", "/test", null);
        Receiver.Request during = RECEIVER.await(path, 1).get(0);
        String third = hook.call("POST", "/rotate", "{'overlapSeconds':0}")
                .json()
                .get("secret")
                .asText();
        hook.call("POST", "/test", null);
        Receiver.Request after = RECEIVER.await(path, 2).get(1);

        assertThat(Stream.of(hook.secret(), second, third).map(during::isSignedWith))
                .containsExactly(true, true, false);
        assertThat(Stream.of(hook.secret(), second, third).map(after::isSignedWith))
                .containsExactly(false, false, true);
        assertThat(hook.call("GET", "", null).text()
                        + hook.call("GET", "/deliveries", null).text())
                .doesNotContain("whsec_");
    }

    @Test
    void aDeliveryWaitsForItsConfirmationsOrForFinality() {
        Hook atHead = subscribe();
        Hook one = subscribe("/one", ",'confirmations':1");
        Hook three = subscribe("/three", ",'confirmations':3");
        Hook finalized = subscribe("/finalized", ",'confirmations':'finalized'");

        ESP.pay(data);
        atHead.awaitDeliveries("delivered");
        one.awaitDeliveries("held");
        CHAIN.mine(2);
        one.awaitDeliveries("delivered");
        three.awaitDeliveries("held");
        CHAIN.mine(1);
        three.awaitDeliveries("delivered");
        finalized.awaitDeliveries("held");
        CHAIN.mine(5);
        finalized.awaitDeliveries("delivered");
    }

    @Test
    void aRetractionWaitsForItsEventAndGoesOnlyToThoseWhoWereSentIt() {
        Hook slow = subscribe();
        Hook careful = subscribe("/careful", ",'confirmations':2");
        CompletableFuture<HttpServerResponse> unanswered = new CompletableFuture<>();
        RECEIVER.answer(path, unanswered::complete);
        Runnable reorg = CHAIN.bookmark();
        ESP.pay(data);
        String eventId = RECEIVER.await(path, 1).get(0).id();

        reorg.run();
        CHAIN.mine(4);
        slow.awaitDeliveries("waiting", "pending");
        RECEIVER.answer(path, 200);
        unanswered.join().setStatusCode(503).end();

        assertThat(RECEIVER.await(path, 3))
                .extracting(Receiver.Request::type)
                .containsExactly("royalty.paid", "royalty.paid", "event.retracted");
        assertThat(RECEIVER.at(path).get(2).data("eventId")).isEqualTo(eventId);
        careful.awaitDeliveries("cancelled");
        assertThat(RECEIVER.at(path + "/careful")).isEmpty();
        assertThat(LINTEL.api(ESP.ledgerOf(publisher)).json().get("earned").asText())
                .isEqualTo("0");
    }

    @Test
    void anOrphanedInvalidationIsRetractedToo() {
        Pages pages = Pages.deploy(CHAIN);
        Hook.create(LINTEL, RECEIVER.url(path), "'types':['cache.invalidated'],'contract':'" + pages.address() + "'");
        Runnable reorg = CHAIN.bookmark();
        pages.clear("/a");
        String eventId = RECEIVER.await(path, 1).get(0).id();

        reorg.run();
        CHAIN.mine(2);

        assertThat(RECEIVER.await(path, 3))
                .extracting(request -> request.data("reason") + request.data("eventId"))
                .containsExactlyInAnyOrder("event", "reorg", eventId);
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
