package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.CHAIN;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Stage;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may manage which subscriptions, and what is refused. */
class SubscriptionApiTest {
    private static final String ROUTE = "/v1/subscriptions";
    private static final String BODY = "{\"url\":\"" + RECEIVER.url("/api") + "\",\"types\":[\"royalty.collected\"]}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        url           | null
        url           | "ftp://127.0.0.1/"
        url           | "http://name:word@127.0.0.1/"
        url           | 7
        types         | []
        types         | ["royalty.payed"]
        types         | ["event.retracted"]
        types         | "royalty.paid"
        chainId       | 424242
        chainId       | 1.5
        contract      | "0x12"
        publisher     | {}
        confirmations | -1
        confirmations | "safe"
        publsher      | "0x0000000000000000000000000000000000000001"
        secret        | "mine"
        """)
    void aBadFieldIsRefusedByName(String field, String value) {
        String body = ((ObjectNode) Rig.json(BODY)).set(field, Rig.json(value)).toString();
        Hook hook = Hook.create(LINTEL, RECEIVER.url("/api"), "'types':['royalty.collected']");
        String before = hook.call("GET", "", null).text();

        assertThat(List.of(LINTEL.post(ROUTE, body, LINTEL.authorization()), hook.call("PATCH", "", body)))
                .allSatisfy(reply -> {
                    assertThat(reply.status()).isEqualTo(400);
                    assertThat(reply.detail()).contains(field);
                });
        assertThat(hook.call("GET", "", null).text()).isEqualTo(before);
        hook.call("DELETE", "", null);
    }

    @Test
    void aPrivateTargetIsRefusedUnlessTheOperatorAllowsThem() {
        Reply reply = Stage.LINTEL.post(ROUTE, BODY, Stage.LINTEL.authorization());

        assertThat(reply.status()).isEqualTo(400);
        assertThat(reply.detail()).contains("url", "loopback");
    }

    @Test
    void everyRouteNeedsAToken() {
        List<String> routes = LINTEL.api("/v1")
                .json()
                .get("routes")
                .valueStream()
                .map(JsonNode::asText)
                .filter(route -> route.contains(ROUTE))
                .toList();

        assertThat(routes).hasSize(9).allSatisfy(route -> {
            String[] parts = route.replace("{id}", "sub_" + "0".repeat(32)).split(" ", 2);
            assertThat(LINTEL.call(parts[0], parts[1], null).status()).isEqualTo(401);
            assertThat(LINTEL.call(parts[0], parts[1], null, "Authorization: Bearer wrong")
                            .status())
                    .isEqualTo(401);
        });
    }

    @Test
    void aPublisherManagesTheirOwnSubscriptionsAndNoOthers() {
        Address alice = CHAIN.account(3);
        Address bob = CHAIN.account(4);
        String asAlice = signedIn(alice, alice);
        String asBob = signedIn(bob, bob);
        Hook operators =
                Hook.create(LINTEL, RECEIVER.url("/api"), "'types':['royalty.paid'],'publisher':'" + alice + "'");

        JsonNode made = LINTEL.post(ROUTE, BODY, asAlice).json();
        String hers = ROUTE + "/" + made.get("id").asText();

        assertThat(made.get("publisher").asText()).isEqualTo(alice.hex());
        assertThat(LINTEL.api(ROUTE, asAlice).json().findValuesAsText("id"))
                .containsExactly(made.get("id").asText());
        assertThat(LINTEL.api(ROUTE, asBob).json().get("subscriptions")).isEmpty();
        assertThat(List.of(
                        LINTEL.api(hers, asBob),
                        LINTEL.call("DELETE", hers, null, asBob),
                        LINTEL.post(hers + "/rotate", "{}", asBob),
                        LINTEL.api(ROUTE + "/" + operators.id(), asAlice)))
                .extracting(Reply::status)
                .containsOnly(404);
        assertThat(List.of(
                        LINTEL.call("PATCH", hers, "{\"publisher\":\"" + bob + "\"}", asAlice),
                        LINTEL.call("PATCH", hers, "{\"publisher\":null}", asAlice)))
                .extracting(Reply::status)
                .containsOnly(403);
        assertThat(LINTEL.post("/v1/cache/purge", "{}", asAlice).status()).isEqualTo(401);
        assertThat(LINTEL.call("DELETE", hers, null, LINTEL.authorization()).status())
                .isEqualTo(204);
    }

    @Test
    void aPublisherHasALimitAndTheListComesInPages() {
        String token = signedIn(CHAIN.account(5), CHAIN.account(5));
        List<String> made = IntStream.range(0, 20)
                .mapToObj(i -> LINTEL.post(ROUTE, BODY, token).json().get("id").asText())
                .toList();

        JsonNode first = LINTEL.api(ROUTE + "?limit=15", token).json();
        JsonNode second = LINTEL.api(
                        ROUTE + "?limit=15&after=" + first.get("next").asText(), token)
                .json();

        assertThat(LINTEL.post(ROUTE, BODY, token).status()).isEqualTo(409);
        assertThat(Stream.of(first, second).flatMap(page -> page.findValuesAsText("id").stream()))
                .containsExactlyInAnyOrderElementsOf(made);
        assertThat(second.get("next").isNull()).isTrue();
    }

    @Test
    void aContractWalletSignsInForTheChainThatItIsOn() {
        Address wallet = CHAIN.deploy("Wallet");

        JsonNode made = LINTEL.post(ROUTE, BODY, signedIn(wallet, Anvil.OWNER)).json();

        assertThat(made.get("publisher").asText()).isEqualTo(wallet.hex());
        assertThat(made.get("chainId").asInt()).isEqualTo(31337);
        assertThat(signIn(message(wallet), CHAIN.account(1)).status()).isEqualTo(401);
    }

    @Test
    void aSignInIsRefusedWithItsCause() {
        Address me = CHAIN.account(6);
        String used = message(me);
        signIn(used, me);

        assertThat(signIn(used, me).detail()).contains("nonce");
        assertThat(signIn(message(me), Anvil.OWNER).detail()).contains("signature");
        assertThat(signIn("site." + message(me), me).detail()).contains("site.localhost");
        assertThat(signIn(message(me) + "\nExpiration Time: 2020-01-01T00:00:00Z", me)
                        .detail())
                .contains("expired");
        assertThat(signIn(message(me) + "\nNot Before: 2999-01-01T00:00:00Z", me)
                        .detail())
                .contains("not valid yet");
        assertThat(signIn("Hello", me).detail()).contains("ERC-4361");
    }

    private static String message(Address account) {
        return "localhost:%d wants you to sign in with your Ethereum account:\n%s\n\nManage my webhooks.\n\nURI: http://localhost/\nVersion: 1\nChain ID: 31337\nNonce: %s\nIssued At: %s"
                .formatted(
                        LINTEL.port,
                        account,
                        LINTEL.post("/v1/auth/nonce", "").json().get("nonce").asText(),
                        Instant.now());
    }

    private static Reply signIn(String message, Address signer) {
        String signature =
                CHAIN.rpc("personal_sign", Bytes.utf8(message), signer).asText();
        return LINTEL.post(
                "/v1/auth/sign-in",
                Rig.JSON
                        .createObjectNode()
                        .put("message", message)
                        .put("signature", signature)
                        .toString());
    }

    private static String signedIn(Address account, Address signer) {
        return "Authorization: Bearer "
                + signIn(message(account), signer).json().get("token").asText();
    }
}
