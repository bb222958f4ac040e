package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.PROXY;
import static dev.lintel.tests.rig.Stage.gateway;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.WttpSite;
import java.math.BigInteger;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Sites of the earlier generation, compiled from the published sources. */
class Wttp2Test {
    /** {@code TW3Site} has its registry's address built in. */
    private static final String REGISTRY = "0x9885FF0546C921EFb19b1C8a2E10777A9dAc8e88";

    private static final String HEADER =
            "((uint256,uint256,bool,bool,bool,bool,bool,uint256,uint256,bool,bool),uint16,(uint16,string),bytes32)";
    private static final int ALL_METHODS = 4095;

    private final Address site = CHAIN.deploy("OldSite");

    @BeforeAll
    static void moveARegistryToThatAddress() {
        Address registry = CHAIN.deploy(
                "OldRegistry", "(address,address,uint256)", CHAIN.deploy("OldStorage"), Anvil.OWNER, BigInteger.ZERO);
        CHAIN.place("OldRegistry", REGISTRY);
        Stream.of("0x0", "0x3", "0x4")
                .forEach(slot -> CHAIN.rpc(
                        "anvil_setStorageAt", REGISTRY, slot, CHAIN.rpc("eth_getStorageAt", registry, slot, "latest")));
    }

    @BeforeEach
    void publish() {
        CHAIN.send(
                site,
                "PUT((string,string),bytes2,bytes2,bytes2,address,bytes)",
                line("/index.html"),
                Bytes.fromHex("0x7468"),
                Bytes.fromHex("0x7508"),
                Bytes.fromHex("0x0101"),
                Address.ZERO,
                Bytes.utf8("old "));
        patch(1, "generation");
    }

    @AfterEach
    void behave() {
        PROXY.behave();
    }

    @Test
    void isReadBehindTheSameUrlsWithRanges() {
        assertThat(get("/", "Range: bytes=2-6").text()).isEqualTo("d gen");
        assertThat(get("/index.html").header("Content-Type")).isEqualTo("text/html; charset=utf-8");
        assertThat(get("/")).hasToString("200 lintel; hit 'old generation'");
        assertThat(Rig.join(LINTEL.request("LOCATE", WttpSite.hostOf(CHAIN, site), "/"))
                        .json()
                        .findValuesAsText("size"))
                .containsExactly("4", "10");
        assertThat(get("/missing").status()).isEqualTo(404);
    }

    @Test
    void itsEventsClearItsPages() {
        get("/");

        patch(0, "new ");
        assertThat(get("/").text()).isEqualTo("new generation");

        define(ALL_METHODS, 0, "");
        assertThat(get("/").header("Cache-Control")).isEqualTo("max-age=90, public");

        define(ALL_METHODS, 302, "/elsewhere");
        assertThat(get("/").header("Location")).isEqualTo("/elsewhere");

        define(ALL_METHODS - 1, 0, "");
        assertThat(get("/").status()).isEqualTo(405);

        CHAIN.send(site, "DELETE((string,string))", (Object) line("/index.html"));
        assertThat(get("/").status()).isEqualTo(404);
    }

    @Test
    void itsDataPointsAreVerifiedToo() {
        patch(1, UUID.randomUUID().toString());
        PROXY.meddle(
                Esp::isRead,
                (call, node) -> node.apply(call)
                        .compose(reply -> RpcProxy.result(
                                call, reply.get("result").asText().replaceFirst("7468", "7470"))));

        assertThat(get("/").status()).isEqualTo(502);
    }

    private void patch(int chunk, String data) {
        CHAIN.send(
                site,
                "PATCH((string,string),bytes,uint256,address)",
                line("/index.html"),
                Bytes.utf8(data),
                BigInteger.valueOf(chunk),
                Address.ZERO);
    }

    private void define(int methods, int redirect, String location) {
        BigInteger none = BigInteger.ZERO;
        Values cache =
                Values.of(BigInteger.valueOf(90), none, false, false, false, false, false, none, none, true, false);
        CHAIN.send(
                site,
                "DEFINE((string,string)," + HEADER + ")",
                line("/index.html"),
                Values.of(
                        cache,
                        BigInteger.valueOf(methods),
                        Values.of(BigInteger.valueOf(redirect), location),
                        WttpSite.ADMIN));
    }

    private static Values line(String path) {
        return Values.of("WTTP/2.0", path);
    }

    private Reply get(String target, String... headers) {
        return gateway().get(WttpSite.hostOf(CHAIN, site), target, headers);
    }
}
