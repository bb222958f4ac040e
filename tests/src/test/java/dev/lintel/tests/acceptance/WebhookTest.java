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
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.HookStage;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Receiver;
import io.vertx.core.http.HttpServerResponse;
import java.math.BigInteger;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** From a transaction to a receiver. */
class WebhookTest extends PublisherStory {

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
}
