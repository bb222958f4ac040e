package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.ESP;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.PROXY;
import static org.assertj.core.api.Assertions.assertThat;

import com.esaulpaugh.headlong.abi.TupleType;
import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EspTest {
    private static final String POINTS = "/v1/esp/31337/data-points/";

    private final Bytes data = Bytes.utf8("<script>" + UUID.randomUUID());

    @AfterEach
    void behave() {
        PROXY.behave();
    }

    @Test
    void aDataPointIsServedAsImmutableBytesAndThenNeedsNoNode() {
        ESP.register(Bytes.utf8("Hello, ESP!"), Anvil.OWNER);
        String point = POINTS + "0xD8B74B056D2FF66BA892AC14FB60E1042B8B6CF4D896225C6091581D3D84AC0F";

        Reply first = LINTEL.api(point);
        long requests = PROXY.count(call -> RpcProxy.is(call, "eth_call"));

        assertThat(first).hasToString("200 lintel; fwd=uri-miss 'Hello, ESP!'");
        assertThat(Stream.of("Content-Type", "Cache-Control", "X-Content-Type-Options")
                        .map(first::header))
                .containsExactly("application/octet-stream", "public, max-age=31536000, immutable", "nosniff");
        assertThat(LINTEL.api(point, "Range: bytes=-4")).hasToString("206 lintel; hit 'ESP!'");
        assertThat(LINTEL.api(point, "If-None-Match: " + first.header("ETag")).status())
                .isEqualTo(304);
        assertThat(Rig.join(LINTEL.request("HEAD", "localhost", point)).header("Content-Length"))
                .isEqualTo("11");
        assertThat(PROXY.count(call -> RpcProxy.is(call, "eth_call"))).isEqualTo(requests);
    }

    @Test
    void anAbsentPointIsANotFoundThatIsNotKept() {
        String point = POINTS + EspFormat.addressOf(data);
        assertThat(List.of(
                        LINTEL.api(point).status(),
                        LINTEL.api(point + "/royalty").status()))
                .containsOnly(404);

        ESP.register(data, Anvil.OWNER);

        assertThat(LINTEL.api(point).body()).isEqualTo(data);
    }

    @Test
    void bytesThatDoNotMatchTheirAddressAreNeitherServedNorKept() {
        String point = POINTS + ESP.register(data, Anvil.OWNER);
        forge(PROXY);

        Reply refused = LINTEL.api(point);
        PROXY.behave();

        assertThat(refused.status()).isEqualTo(502);
        assertThat(refused.detail()).contains("does not match its address");
        assertThat(LINTEL.api(point).body()).isEqualTo(data);
    }

    @Test
    void aMismatchIsTriedOnTheNextEndpoint() throws IOException {
        WttpSite site = WttpSite.deploy(ESP).put("/a", "genuine ", "bytes");
        try (RpcProxy liar = new RpcProxy(CHAIN);
                LintelClient client = LintelClient.builder()
                        .rpc(31337, liar.url())
                        .rpc(31337, CHAIN.url())
                        .build()) {
            forge(liar);

            assertThat(client.get("wttp://" + site.address() + ":31337/a").text())
                    .isEqualTo("genuine bytes");
            assertThat(liar.count(Esp::isRead)).isEqualTo(2);
        }
    }

    @Test
    void royaltyNamesThePresentPublisherAndTheContractsOwnPrice() {
        Bytes address = ESP.register(data, Anvil.OWNER);
        Address heir = new Address("0x" + "e".repeat(40));
        String price = CHAIN.rpc(
                        "eth_call",
                        Map.of(
                                "to",
                                ESP.registry(),
                                "data",
                                Signature.parse("getDataPointRoyalty(bytes32)").encode(address)),
                        "latest")
                .asText();

        JsonNode royalty = LINTEL.api(POINTS + address + "/royalty").json();
        CHAIN.send(ESP.registry(), "updatePublisherAddress(bytes32,address)", address, heir);

        assertThat(royalty.get("size").asInt()).isEqualTo(data.size());
        assertThat(royalty.get("publisher").asText()).isEqualTo(Anvil.OWNER.hex());
        assertThat(new BigInteger(royalty.get("royalty").textValue()))
                .isPositive()
                .isEqualTo(Bytes.fromHex(price).unsigned());
        assertThat(LINTEL.api(POINTS + address + "/royalty")
                        .json()
                        .get("publisher")
                        .asText())
                .isEqualTo(heir.hex());
    }

    @Test
    void aPointWithNoPublisherCostsNothing() {
        JsonNode royalty = LINTEL.api(POINTS + ESP.register(data, Address.ZERO) + "/royalty")
                .json();

        assertThat(List.of(
                        royalty.get("publisher").toString(),
                        royalty.get("royalty").toString()))
                .containsExactly("null", "\"0\"");
    }

    @Test
    void aBadAddressOrAChainWithNoRegistryIsExplained() {
        assertThat(LINTEL.api(POINTS + "0x12").detail()).contains("not a data point's address");
        assertThat(LINTEL.api("/v1/esp/base/data-points/" + EspFormat.addressOf(data))
                        .detail())
                .contains("No ESP registry is known on chain 8453");
    }

    static void forge(RpcProxy proxy) {
        proxy.meddle(
                Esp::isRead,
                (call, node) ->
                        RpcProxy.result(call, AbiEncoder.encode(TupleType.parse("(string)"), Values.of("forged"))));
    }
}
