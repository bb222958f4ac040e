package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.CHAIN;
import static dev.lintel.tests.rig.HookStage.ESP;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static dev.lintel.tests.rig.HookStage.LISTED;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.write.Write;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.HookStage;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Schemas;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JobsTest {
    private static final String JOBS = "/v1/relay/31337/jobs";

    private final Wallet owner = Wallet.on(CHAIN);
    private final WttpSite site = WttpSite.deploy(ESP, owner.address());

    @Test
    void ethersSignsEachTypeAndTheJobIsMinedOnceThenFinalized() throws IOException {
        Hook.create(LINTEL, RECEIVER.url("/jobs"), "'types':['relay.updated'],'publisher':'" + owner.address() + "'");
        Bytes body = Rig.noise(10, 3 * 16_384);
        Reply plan = owner.prepare(LINTEL, "wttp.put", "site", site.address(), "path", "/big", "body", body);
        Path file = Files.writeString(Rig.folder("plan").resolve("plan.json"), plan.text());
        List<String> signed = Child.node("sign.js", List.of(owner.key(), file.toString()))
                .valueStream()
                .map(JsonNode::asText)
                .toList();
        assertThat(signed).extracting(hex -> hex.substring(0, 4)).containsExactly("0x02", "0x01", "0xf9");

        Reply accepted = owner.submit(LINTEL, signed);
        String id = accepted.json().get("id").asText();
        assertThat(owner.submit(LINTEL, signed).json().get("id").asText()).isEqualTo(id);
        Wallet.await(LINTEL, accepted, "mined");
        assertThat(LINTEL.get(site.host(), "/big").body()).isEqualTo(body);
        assertThat(owner.submit(LINTEL, signed).json().get("status").asText()).isEqualTo("mined");

        CHAIN.mine(9);
        assertThat(Wallet.await(LINTEL, accepted, "finalized")
                        .get("transactions")
                        .findValuesAsText("status"))
                .containsOnly("finalized")
                .hasSize(3);
        assertThat(owner.nonce()).isEqualTo(3);
        assertThat(RECEIVER.await("/jobs", 2))
                .allSatisfy(
                        request -> assertThat(Schemas.faultsOf(request.event())).isEmpty())
                .extracting(request -> request.data("jobId") + " " + request.data("status"))
                .containsExactlyInAnyOrder(id + " mined", id + " finalized");
        assertThat(LINTEL.api(JOBS + "?limit=1", LINTEL.authorization())
                        .json()
                        .at("/jobs/0/id")
                        .asText())
                .isEqualTo(id);
        assertThat(LINTEL.api(JOBS).status()).isEqualTo(401);
    }

    @Test
    void aDoomedWriteCostsNoGasStopsTheJobAndCanBeTriedAgain() {
        owner.submit(LINTEL, List.of(delete(0, "/absent")))
                .assertProblem(404, "transactions[0] would fail. The site has nothing at '/absent'");

        List<String> signed = List.of(createRole(0), delete(1, "/later"), createRole(2));
        JsonNode job = Wallet.await(LINTEL, owner.submit(LINTEL, signed), "reverted");
        assertThat(job.get("transactions").findValuesAsText("status")).containsExactly("mined", "reverted", "skipped");
        assertThat(job.get("error").asText()).contains("nothing at '/later'");
        assertThat(owner.nonce()).isEqualTo(1);
        assertThat(owner.submit(LINTEL, signed).json().get("status").asText()).isEqualTo("reverted");

        WttpSite open = WttpSite.deploy(ESP);
        List<String> waiting = List.of(
                createRole(1),
                owner.sign(
                        2,
                        open.address(),
                        SiteCalls.CREATE_ROLE.encode(Bytes.utf8("r").keccak())));
        Wallet.await(LINTEL, owner.submit(LINTEL, waiting), "reverted");
        open.grant(WttpSite.ADMIN, owner.address());

        // The pipeline looks at the job, and saves it, while the second try is being checked.
        Predicate<ObjectNode> check = call -> RpcProxy.is(call, "eth_getBalance");
        Predicate<ObjectNode> look = call -> RpcProxy.is(call, "eth_getTransactionReceipt")
                && call.toString()
                        .contains(Bytes.fromHex(waiting.get(1)).keccak().hex());
        long checks = HookStage.PROXY.count(check);
        Promise<Void> checked = HookStage.PROXY.hold(check);
        CompletableFuture<Reply> retry = CompletableFuture.supplyAsync(() -> owner.submit(LINTEL, waiting));
        Rig.eventually().until(() -> HookStage.PROXY.count(check) > checks);
        long looks = HookStage.PROXY.count(look);
        Rig.eventually().until(() -> HookStage.PROXY.count(look) >= looks + 2);
        checked.complete();
        Wallet.await(LINTEL, retry.join(), "mined");
    }

    @Test
    void onlyWritesToSitesTheRegistryAndTheAllowListAreSent() {
        LISTED.put("/listed", "before", Pages.EVENTS);
        LINTEL.awaitHit(LISTED.site(), "/listed", "before");
        Bytes put = Pages.PUT.encode("/listed", BigInteger.valueOf(200), Bytes.utf8("after"), Values.of());

        owner.submit(LINTEL, List.of(owner.sign(0, LISTED.address(), Bytes.fromHex("0x12345678"))))
                .assertProblem(403, "calls 0x12345678");
        owner.submit(LINTEL, List.of(owner.sign(0, site.address(), put))).assertProblem(403, "allow-list");
        owner.submit(LINTEL, List.of(owner.sign(0, HookStage.newAddress(), Bytes.EMPTY)))
                .assertProblem(403, "allow-list");
        owner.submit(LINTEL, List.of(owner.sign(0, LISTED.address(), SiteCalls.delete("/"))))
                .assertProblem(403, "neither a WTTP site");

        Wallet.await(LINTEL, owner.submit(LINTEL, List.of(owner.sign(0, LISTED.address(), put))), "mined");
        assertThat(LINTEL.get(LISTED.site(), "/listed").text()).isEqualTo("after");
    }

    @Test
    void aJobThatCouldNeverBeMinedIsRefusedByName() {
        Write write = new Write(Call.to(site.address(), SiteCalls.delete("/")), 100_000);
        Wallet poor = Wallet.on(CHAIN);
        CHAIN.rpc("anvil_setBalance", poor.address(), "0x1");
        Map.of(
                        List.of(owner.sign(ChainId.MAINNET, 0, write, BigInteger.TEN)),
                                "signed for chain 1, not chain 31337",
                        List.of(createRole(0), createRole(2)), "transactions[1] has nonce 2",
                        List.of(
                                        createRole(0),
                                        poor.sign(
                                                1, site.address(), write.call().data())),
                                "one sender",
                        List.of("0x04" + createRole(0).substring(4)), "type 4 (set code",
                        List.of(createRole(0).substring(0, 100)), "is cut off",
                        List.of("0x0g"), "hex digits",
                        List.<String>of(), "one or more")
                .forEach((signed, phrase) -> owner.submit(LINTEL, signed).assertProblem(400, phrase));
        poor.submit(LINTEL, List.of(poor.sign(0, site.address(), write.call().data())))
                .assertProblem(402, "has 1.");
        owner.submit(LINTEL, List.of(owner.sign(CHAIN.id, 0, write, BigInteger.ZERO)))
                .assertProblem(400, "pays at most 0 wei");
        owner.submit(LINTEL, List.of(owner.sign(0, site.address(), Rig.noise(1, 131_072))))
                .assertProblem(400, "that nodes take");
        owner.submit(LINTEL, List.of(createRole(5))).assertProblem(409, "wait for ever");
        CHAIN.rpc("anvil_setNonce", owner.address(), "0x1");
        CHAIN.mine(1);
        owner.submit(LINTEL, List.of(createRole(0))).assertProblem(409, "another transaction has used");
        LINTEL.api(JOBS + "/job_" + "0".repeat(64)).assertProblem(404, "no job");
    }

    @Test
    void theRateAndTheSizeOfRequestsAreLimited() {
        Rig.eventually()
                .until(() -> LINTEL.post(JOBS, " ".repeat((32 << 20) + 1)), reply -> reply.status() != 429)
                .assertProblem(413, "33554432 bytes");
        Reply refused = Rig.eventually()
                .until(
                        () -> Rig.join(Future.all(IntStream.range(0, 60)
                                        .mapToObj(i -> LINTEL.request("POST", "localhost", JOBS))
                                        .toList()))
                                .<Reply>list()
                                .stream()
                                .filter(reply -> reply.status() == 429)
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
        assertThat(List.of(refused.header("Retry-After"), refused.detail()))
                .containsExactly("1", "This client is over the limit of 20 relay writes a second.");
    }

    private String createRole(long nonce) {
        return owner.sign(
                nonce,
                site.address(),
                SiteCalls.CREATE_ROLE.encode(Bytes.utf8("role").keccak()));
    }

    private String delete(long nonce, String path) {
        return owner.sign(nonce, site.address(), SiteCalls.delete(path));
    }
}
