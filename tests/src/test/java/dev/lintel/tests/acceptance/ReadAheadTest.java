package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.names.Registries;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.core.Promise;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Calls that are made early. A proxy holds each answer back until the calls that should be beside it have come. */
class ReadAheadTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final RpcProxy NODE = new RpcProxy(CHAIN);
    private static final Address ENS = CHAIN.deploy("Registry");
    private static final LintelClient CLIENT = LintelClient.builder()
            .rpc(31337, NODE.url())
            .registries(new Registries(Map.of(CHAIN.id, ENS), Map.of()))
            .build();

    private final Pages pages = Pages.deploy(CHAIN);

    @AfterEach
    void behave() {
        NODE.behave();
    }

    @AfterAll
    static void stop() {
        CLIENT.close();
        NODE.close();
        CHAIN.close();
    }

    @Test
    void aNewSitesPageIsAskedForBesideItsMode() {
        pages.set("/early", "early");
        Promise<Void> mode = NODE.hold(call -> calls(call, "resolveMode()"));

        CompletableFuture<String> page = CompletableFuture.supplyAsync(() -> read(pages.site() + "/early"));

        Rig.eventually()
                .until(() -> NODE.count(call -> isRequest(call)
                                && RpcProxy.asking(pages.address(), "early").test(call))
                        == 1);
        mode.complete();
        assertThat(page.join()).isEqualTo("early");
        assertThat(NODE.callsTo(pages.address()))
                .as("its mode, its beacon and the page")
                .isEqualTo(3);
    }

    @Test
    void aNamesRecordsAreAskedForBesideItsResolver() {
        pages.set("/", "named");
        Stream.of("one.eth", "two.eth")
                .forEach(name -> CHAIN.send(
                        ENS,
                        "register(bytes32,address,string,address)",
                        DomainName.parse(name).node(),
                        pages.address(),
                        "",
                        Address.ZERO));
        read("one.eth:31337/");
        NODE.calls.clear();
        Promise<Void> resolver = NODE.hold(call -> calls(call, "resolver(bytes32)"));

        CompletableFuture<String> page = CompletableFuture.supplyAsync(() -> read("two.eth:31337/"));

        Rig.eventually().until(() -> NODE.callsTo(ENS) == 4);
        resolver.complete();
        assertThat(page.join()).isEqualTo("named");
        assertThat(NODE.callsTo(ENS)).isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 5", "5, 5", "6, 21", "21, 21", "22, 37"})
    void numberedChunksAreAskedForInBatchesThatWasteAtMost15Calls(int chunks, int asked) {
        assertThat(read(pages.site() + "/zeros/10/1/" + chunks)).hasSize(10 * chunks);

        Rig.eventually()
                .untilAsserted(() -> assertThat(NODE.count(call -> isRequest(call)
                                && RpcProxy.asking(pages.address(), "zeros").test(call)))
                        .isEqualTo(asked));
    }

    @Test
    void onlyTheLinksDecideWhatABodyHas() {
        pages.set("/f", "a", "web3-next-chunk: /f?chunk=1")
                .set("/f?chunk=1", "b", "web3-next-chunk: /f?chunk=3")
                .set("/f?chunk=2", "never")
                .set("/f?chunk=3", "c");
        NODE.meddle(
                call -> isRequest(call) && call.at("/params/0/data").asText().matches(".*0134(00){31}"),
                (call, node) -> RpcProxy.error(call, 3, "execution reverted"));

        assertThat(read(pages.site() + "/f")).isEqualTo("abc");
    }

    private static String read(String url) {
        return Rig.unchecked(() -> {
            try (SiteResponse page = CLIENT.get("web3://" + url)) {
                return page.text();
            }
        });
    }

    private static boolean isRequest(ObjectNode call) {
        return calls(call, "request(string[],(string,string)[])");
    }

    private static boolean calls(ObjectNode call, String function) {
        return call.at("/params/0/data")
                .asText()
                .startsWith(Signature.parse(function).selector().hex());
    }
}
