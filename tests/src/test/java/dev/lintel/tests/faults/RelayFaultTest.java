package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The chain mines only when it is told to, so each job can be caught half way. */
@MostlyWaits
class RelayFaultTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final RpcProxy PROXY = new RpcProxy(CHAIN);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final Receiver RECEIVER = new Receiver();
    private static final Lintel LINTEL =
            new Lintel("--rpc", "31337=" + PROXY.url(), "--allow-private-targets", "LINTEL_RELAY_EXPIRY=12s").ready();

    private final Wallet owner = Wallet.on(CHAIN);
    private final WttpSite site = WttpSite.deploy(ESP, owner.address());

    @AfterEach
    void restore() {
        PROXY.behave();
        CHAIN.rpc("evm_setAutomine", true);
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        RECEIVER.close();
        PROXY.close();
        CHAIN.close();
    }

    @Test
    void whatTheNodeForgetsIsSentAgainAndKill9LosesAndRepeatsNothing() {
        Bytes body = Rig.noise(1, 3 * 16_384);
        List<String> signed =
                owner.sign(owner.prepare(LINTEL, "wttp.put", "site", site.address(), "path", "/f", "body", body));
        CHAIN.rpc("evm_setAutomine", false);
        Reply job = owner.submit(LINTEL, signed);
        assertThat(owner.prepare(LINTEL, "wttp.createRole", "site", site.address(), "role", "NEXT")
                        .json()
                        .at("/transactions/0/nonce")
                        .asText())
                .isEqualTo("0x3");

        CHAIN.rpc("anvil_dropTransaction", awaitInPool(signed.get(0)));
        awaitInPool(signed.get(0));
        CHAIN.mine(1);
        awaitInPool(signed.get(1));
        LINTEL.process().kill();
        CHAIN.mine(1);
        CHAIN.rpc("evm_setAutomine", true);

        Wallet.await(LINTEL.start().ready(), job, "mined");
        assertThat(LINTEL.get(site.host(), "/f").body()).isEqualTo(body);
        assertThat(signed)
                .extracting(
                        hex -> PROXY.count(call -> call.at("/params/0").asText().equals(hex)))
                .containsExactly(2L, 1L, 1L);
    }

    @Test
    void aJobIsNotMinedUntilTheCacheHasCaughtUp() {
        owner.write(LINTEL, "wttp.put", "site", site.address(), "path", "/v", "body", Bytes.utf8("one"));
        Rig.eventually().until(() -> LINTEL.get(site.host(), "/v").isHit());
        PROXY.meddle(
                call -> RpcProxy.is(call, "eth_getBlockReceipts"), (call, node) -> RpcProxy.result(call, List.of()));

        owner.write(LINTEL, "wttp.put", "site", site.address(), "path", "/v", "body", Bytes.utf8("two"));

        assertThat(LINTEL.get(site.host(), "/v").text()).isEqualTo("two");
    }

    @Test
    void aReorgRetractsTheNoticeAndTheJobIsMinedAgain() {
        Hook.create(LINTEL, RECEIVER.url("/reorg"), "'types':['relay.updated'],'contract':'" + site.address() + "'");
        Runnable reorg = CHAIN.bookmark();
        Reply job = owner.submit(LINTEL, List.of(createRole(0, "a"), createRole(1, "b")));
        Wallet.await(LINTEL, job, "mined");
        Receiver.Request first = RECEIVER.await("/reorg", 1).get(0);

        reorg.run();

        assertThat(RECEIVER.await("/reorg", 4).subList(1, 4))
                .extracting(request -> request.data("status") + request.data("eventId"))
                .containsExactlyInAnyOrder(first.id(), "pending", "mined");
        assertThat(owner.nonce()).isEqualTo(2);
    }

    @Test
    void aTransactionThatIsOutbidIsReplaced() {
        CHAIN.rpc("evm_setAutomine", false);
        List<String> signed = List.of(createRole(0, "a"), createRole(1, "b"));
        Reply job = owner.submit(LINTEL, signed);
        awaitInPool(signed.get(0));

        CHAIN.rpc(
                "eth_sendRawTransaction",
                owner.sign(
                        CHAIN.id, 0, new Write(Call.to(owner.address(), Bytes.EMPTY), 21_000), BigInteger.TEN.pow(11)));
        CHAIN.mine(1);

        assertThat(Wallet.await(LINTEL, job, "replaced").get("transactions").findValuesAsText("status"))
                .containsExactly("replaced", "skipped");
    }

    @Test
    void aTransactionThatIsOvertakenRevertsOnChainWithItsReason() {
        WttpSite theirs =
                WttpSite.deploy(ESP).grant(WttpSite.ADMIN, owner.address()).put("/gone", "soon");
        CHAIN.rpc("evm_setAutomine", false);
        CHAIN.rpc(
                "eth_sendTransaction",
                Map.of(
                        "from",
                        Anvil.OWNER,
                        "to",
                        theirs.address(),
                        "data",
                        SiteCalls.delete("/gone"),
                        "gas",
                        "0x100000"));
        String signed = owner.sign(0, theirs.address(), SiteCalls.delete("/gone"));
        Reply job = owner.submit(LINTEL, List.of(signed));
        awaitInPool(signed);
        CHAIN.mine(1);

        JsonNode reverted = Wallet.await(LINTEL, job, "reverted");
        assertThat(reverted.at("/transactions/0/blockNumber").asLong()).isEqualTo(CHAIN.head());
        assertThat(reverted.get("error").asText()).contains("nothing at '/gone'");
    }

    @Test
    void aJobThatNoNodeTakesExpiresAndLeavesNoGapForTheNext() {
        WttpSite theirs =
                WttpSite.deploy(ESP).grant(WttpSite.ADMIN, owner.address()).put("/log", "queued");
        PROXY.meddle(
                call -> RpcProxy.is(call, "eth_sendRawTransaction"),
                (call, node) -> RpcProxy.error(call, -32000, "transaction type not supported"));
        Reply job = owner.submit(LINTEL, List.of(createRole(0, "a")));
        owner.prepare(LINTEL, "wttp.patch", "site", theirs.address(), "path", "/log", "body", Bytes.utf8("more"))
                .assertProblem(409, "the end of the file is not known");
        Reply behind = owner.submit(LINTEL, List.of(createRole(1, "b")));
        Wallet.await(
                LINTEL,
                behind,
                it -> assertThat(it.at("/transactions/0/error").asText()).contains("waits for the sender's nonce 0"));

        assertThat(Wallet.await(LINTEL, job, "expired").get("error").asText())
                .isEqualTo("It was not mined within 12 s. The node answered 'transaction type not supported'.");
        assertThat(owner.prepare(LINTEL, "wttp.createRole", "site", site.address(), "role", "C")
                        .json()
                        .at("/transactions/0/nonce")
                        .asText())
                .isEqualTo("0x0");
    }

    private String createRole(long nonce, String name) {
        return owner.sign(
                nonce,
                site.address(),
                SiteCalls.CREATE_ROLE.encode(Bytes.utf8(name).keccak()));
    }

    private static Bytes awaitInPool(String signed) {
        Bytes hash = Bytes.fromHex(signed).keccak();
        Rig.eventually().until(() -> CHAIN.rpc("txpool_content").toString().contains(hash.hex()));
        return hash;
    }
}
