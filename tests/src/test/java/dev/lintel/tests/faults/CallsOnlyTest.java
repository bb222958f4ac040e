package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Providers;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** A gateway whose node has only {@code eth_chainId} and {@code eth_call}. */
@Alongside
class CallsOnlyTest {
    private static final Anvil CHAIN = new Anvil(3333);
    private static final RpcProxy NODE = new RpcProxy(CHAIN);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final Lintel LINTEL = start();

    private final Pages pages = Pages.deploy(CHAIN);

    private static Lintel start() {
        Providers.callsOnly(NODE);
        return new Lintel("--rpc", "es-t=" + NODE.url()).ready();
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        NODE.close();
        CHAIN.close();
    }

    @Test
    void aPageIsReadAtTheLatestBlockAndIsNeverKeptOnItsEventsWord() {
        pages.set("/", "old ", Pages.EVENTS, "web3-next-chunk: /rest").set("/rest", "page");
        Reply first = LINTEL.get(pages.site(), "/");
        assertThat(first).hasToString("200 lintel; fwd=bypass 'old page'");
        assertThat(first.header("Web3-Block-Number")).isNull();

        pages.set("/", "new", Pages.EVENTS);

        assertThat(LINTEL.get(pages.site(), "/")).hasToString("200 lintel; fwd=bypass 'new'");
    }

    @Test
    void aPageWithALifetimeIsReusedForIt() {
        pages.set("/", "kept", "Cache-Control: max-age=600");
        LINTEL.get(pages.site(), "/");
        long calls = NODE.callsTo(pages.address());

        assertThat(LINTEL.get(pages.site(), "/")).hasToString("200 lintel; hit 'kept'");
        assertThat(NODE.callsTo(pages.address())).isEqualTo(calls);
    }

    @Test
    void autoModeAnOldBlockAndWttpAreServedToo() {
        Site plain = new Site(CHAIN.id, CHAIN.deploy("Plain"));
        long before = CHAIN.head();
        CHAIN.send(plain.contract(), "increment()");
        WttpSite site = WttpSite.deploy(ESP).put("/a", "one ", "two");

        assertThat(LINTEL.get(plain, "/count?returns=(uint256)").text()).isEqualTo("[\"0x1\"]");
        assertThat(LINTEL.get(plain, "/count?returns=(uint256)&_blockNumber=" + before)
                        .text())
                .isEqualTo("[\"0x0\"]");
        assertThat(LINTEL.get(site.host(), "/a").text()).isEqualTo("one two");
        assertThat(LINTEL.get(new Site(CHAIN.id, Anvil.OWNER), "/count?returns=(uint256)")
                        .status())
                .isEqualTo(400);
        assertThat(LINTEL.api("/v1/inspect?url=web3://" + plain + "/count")
                        .json()
                        .get("mode")
                        .asText())
                .isEqualTo("auto");
    }

    @Test
    void theStatusSaysWhichPromisesHold() {
        JsonNode found = Rig.eventually()
                .until(() -> LINTEL.api("/v1/status").json().at("/chains/0"), chain -> chain.has("diagnosis"));

        assertThat(found.at("/diagnosis/promises"))
                .hasToString("{\"reads\":true,\"oneBlock\":false,\"invalidation\":false,\"state\":false}");
        assertThat(found.at("/diagnosis/summary").asText()).contains("max-age");
        assertThat(List.of(
                        found.get("nodeAnswers").asBoolean(),
                        found.get("trusted").asBoolean()))
                .containsExactly(true, false);
    }

    @Test
    void theLibraryReadsItAndTheGatewayIsReadyUncached() throws IOException {
        pages.set("/", "read");
        try (LintelClient client = LintelClient.builder().rpc(3333, NODE.url()).build();
                SiteResponse response = client.get("web3://" + pages.site() + "/")) {
            assertThat(response.text()).isEqualTo("read");
            assertThat(response.blockNumber()).isEqualTo(-1);
        }
        assertThat(LINTEL.api("/q/health/ready").json().findPath("3333").asText())
                .isEqualTo("uncached");
    }
}
