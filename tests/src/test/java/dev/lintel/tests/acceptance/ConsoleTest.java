package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.CHAIN;
import static dev.lintel.tests.rig.HookStage.ESP;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.NearStage;
import dev.lintel.tests.rig.OpenApi;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Wallet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ConsoleTest {
    private static final Lintel LINTEL = NearStage.gateway();

    @Test
    void eachViewWorksInABrowserAndMarkupStaysText() {
        Wallet publisher = Wallet.on(CHAIN);
        Pages pages =
                Pages.deploy(CHAIN).set("/", "<!doctype html><h1>Opened</h1>", "Content-Type: text/html", Pages.EVENTS);
        RECEIVER.answer("/console", response -> response.end("<img src=x>"));
        Hook hook = Hook.create(
                LINTEL, RECEIVER.url("/console"), "'types':['royalty.paid'],'publisher':'" + publisher.address() + "'");
        Bytes data = Bytes.utf8("shown in the console");
        publisher.write(LINTEL, "esp.register", "body", data);
        for (int payments : List.of(1, 3, 2)) {
            CHAIN.rpc("evm_increaseTime", 3 * 86_400);
            IntStream.range(0, payments).forEach(i -> ESP.pay(data));
        }
        hook.awaitDeliveries(Collections.nCopies(6, "delivered").toArray(String[]::new));
        LINTEL.level(CHAIN)
                .awaitHit(pages.site(), "/", LINTEL.get(pages.site(), "/").text());

        JsonNode seen = Browser.run(
                "browse-console.js",
                Stream.of(
                                "http://localhost:" + LINTEL.port,
                                Browser.screenshots(),
                                LINTEL.authorization().replace("Authorization: Bearer ", ""),
                                CHAIN.url(),
                                pages.address(),
                                publisher.address(),
                                RECEIVER.url("/console"))
                        .map(Object::toString)
                        .toList());

        assertThat(seen.get("opened").toString()).isEqualTo("[\"Opened\",\"é\"]");
        assertThat(seen.get("steps").asText())
                .contains(pages.address().hex(), "5219", "Calldata", "hit", "200 · text/html", " ms");
        assertThat(seen.get("revert").asText()).contains("<b>no</b>");
        assertThat(seen.get("invalidation").asText()).isEqualTo("/<img src=x>");
        assertThat(seen.get("endpoints").asText()).contains("serves reads", "Block receipts", "The chain is polled");
        assertThat(seen.get("answer").asText()).isEqualTo("200 <img src=x>");
        assertThat(Stream.of("injected", "bars", "payments", "tooWide")
                        .map(name -> seen.get(name).toString()))
                .containsExactly("0", "3", "6", "[]");
        assertThat(seen.get("routes").asInt())
                .isEqualTo(OpenApi.DOCUMENT
                        .get("paths")
                        .valueStream()
                        .mapToInt(JsonNode::size)
                        .sum());
        assertThat(seen.get("refusals").valueStream().map(JsonNode::asText))
                .containsExactly("400", "400", "400", "401");
        RECEIVER.await("/console", 12);
    }

    @Test
    void theConsoleLoadsNothingFromOutsideAndOpensOnlySites() {
        assertThat(LINTEL.api("/").header("Content-Security-Policy")).startsWith("default-src 'self'");
        LINTEL.api("/open?url=https://example.org/").assertProblem(400, "is not a web3://");
        assertThat(LINTEL.get("127.0.0.1", "/open?url=wttp://a.eth/b").header("Location"))
                .isEqualTo("/wttp/a.eth:137/b");
        LINTEL.api("/console/..%2Fhttp%2Fproblem.html").assertProblem(404, "no such file");
        assertThat(LINTEL.api("/v1/json/values.schema.json").json().has("$defs"))
                .isTrue();
    }
}
