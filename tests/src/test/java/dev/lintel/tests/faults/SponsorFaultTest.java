package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Cluster;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.Sponsor;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The relay's faults, for sponsored jobs. Two instances share the key, and after each test the books must match the balance. */
@MostlyWaits
class SponsorFaultTest {
    private static final BigInteger GWEI = BigInteger.TEN.pow(9);

    /** About three of the tests' writes, at the most that each can cost. */
    private static final BigInteger TIGHT = GWEI.multiply(BigInteger.valueOf(6_500_000));

    private static Sponsor sponsor;
    private static WttpSite site;
    private static WttpSite second;
    private static WttpSite tight;

    private static final Cluster CLUSTER = new Cluster(esp -> {
        sponsor = Sponsor.on(esp.chain());
        site = WttpSite.deploy(esp);
        second = WttpSite.deploy(esp);
        tight = WttpSite.deploy(esp);
        return List.of(
                sponsor.keystore(),
                Sponsor.PASSWORD,
                sponsor.option(site.address(), Sponsor.PLENTY),
                sponsor.option(second.address(), Sponsor.PLENTY),
                sponsor.option(tight.address(), TIGHT),
                "LINTEL_RELAY_SPONSOR_MAX_FEE=100",
                "LINTEL_RELAY_EXPIRY=20s");
    });
    private static final Anvil CHAIN = CLUSTER.chain;
    private static final Lintel LINTEL = CLUSTER.gateways.get(0);

    private final Wallet author = sponsor.authorAt(site);
    private final long firstNonce = sponsor.wallet().nonce();
    private final Runnable audit = sponsor.audit(LINTEL);

    @AfterEach
    void theBooksAreRight() {
        CLUSTER.proxies.forEach(RpcProxy::behave);
        CHAIN.rpc("evm_setAutomine", true);
        mineAt(BigInteger.ONE);
        audit.run();
    }

    @AfterAll
    static void stop() {
        CLUSTER.close();
    }

    @Test
    void kill9BeforeAndAfterABroadcastLeavesNoGapAndPaysOnce() {
        Wallet other = sponsor.authorAt(second);
        CHAIN.rpc("evm_setAutomine", false);
        Reply job = submit(author, site, "a", "b", "c");
        CHAIN.rpc("anvil_dropTransaction", awaitInPool(0).get("hash"));
        awaitInPool(0);
        holdBroadcasts();
        long sent = broadcasts();
        Reply behind = submit(other, second, "a");
        Rig.eventually().until(() -> broadcasts() > sent);

        CLUSTER.gateways.forEach(gateway -> gateway.process().kill());
        CLUSTER.proxies.forEach(RpcProxy::behave);
        CHAIN.mine(1);
        CHAIN.rpc("evm_setAutomine", true);
        CLUSTER.gateways.forEach(Lintel::start);
        CLUSTER.level();

        Wallet.await(LINTEL, job, "mined", "finalized");
        Wallet.await(LINTEL, behind, "mined", "finalized");
        assertThat(noncesUsed()).isEqualTo(4);
    }

    @Test
    void authorsWhoRaceOnTwoInstancesStayWithinTheBudget() {
        mineAt(BigInteger.ONE);
        Map<Wallet, JsonNode> jobs = Stream.generate(() -> sponsor.authorAt(tight))
                .limit(8)
                .collect(Collectors.toMap(
                        it -> it, it -> Sponsor.sign(it, tight.address(), Sponsor.createRole("raced"))));

        List<Reply> replies = Rig.join(Future.all(jobs.values().stream()
                        .flatMap(job -> CLUSTER.gateways.stream()
                                .map(gateway -> Reply.send(
                                        gateway.port,
                                        "POST",
                                        "localhost",
                                        "/v1/relay/31337/jobs",
                                        Buffer.buffer(job.toString()))))
                        .toList()))
                .list();

        assertThat(replies.stream().map(Reply::status).distinct()).containsExactlyInAnyOrder(202, 402);
        List<Reply> accepted =
                replies.stream().filter(reply -> reply.status() == 202).toList();
        accepted.forEach(reply -> Wallet.await(LINTEL, reply, "mined"));
        assertThat(noncesUsed())
                .isEqualTo(accepted.stream()
                        .map(reply -> reply.header("Location"))
                        .distinct()
                        .count());
        assertThat(sponsor.figure(LINTEL, tight.address(), "spent")
                        .add(sponsor.figure(LINTEL, tight.address(), "reserved")))
                .isLessThanOrEqualTo(TIGHT);
        CHAIN.mine(12);
        Rig.eventually()
                .until(() -> sponsor.figure(LINTEL, tight.address(), "reserved").signum() == 0);
        assertThat(sponsor.figure(LINTEL, tight.address(), "left"))
                .isEqualTo(TIGHT.subtract(sponsor.figure(LINTEL, tight.address(), "spent")));
    }

    @Test
    void aReorgHasTheSameNoncesMinedAgainAtTheirNewPrice() {
        Runnable reorg = CHAIN.bookmark();
        Reply job = submit(author, site, "a", "b");
        List<String> blocks = Wallet.await(LINTEL, job, "mined").findValuesAsText("blockHash");
        audit.run();

        CHAIN.rpc("evm_setAutomine", false);
        reorg.run();
        mineAt(GWEI.shiftRight(1));
        CHAIN.rpc("evm_setAutomine", true);

        Wallet.await(LINTEL, job, it -> {
            CHAIN.mine(CHAIN.rpc("txpool_content").get("pending").size());
            assertThat(it.get("status").asText()).isEqualTo("mined");
            assertThat(it.findValuesAsText("blockHash")).hasSize(2).doesNotContainAnyElementsOf(blocks);
        });
        assertThat(noncesUsed()).isEqualTo(2);
    }

    @Test
    void feesAreRaisedToTheCapAndThenTheWriteIsWithdrawn() {
        CHAIN.rpc("evm_setAutomine", false);
        Reply job = submit(author, site, "a", "b");
        priceOut(0, 40);
        assertThat(Wallet.quantity(awaitInPool(0), "maxFeePerGas"))
                .isBetween(GWEI.multiply(BigInteger.valueOf(40)), GWEI.multiply(BigInteger.valueOf(100)));
        CHAIN.mine(1);

        priceOut(1, 200);

        assertThat(awaitInPool(1).get("to").asText())
                .isEqualTo(sponsor.wallet().address().hex());
        CHAIN.mine(1);
        assertThat(Wallet.await(LINTEL, job, "expired").get("succeeded").asInt())
                .isOne();
        CHAIN.rpc("evm_setAutomine", true);
        mineAt(BigInteger.ONE);
        Wallet.await(LINTEL, submit(author, site, "b"), "mined");
        assertThat(noncesUsed()).isEqualTo(3);
    }

    @Test
    void anAuthorWhoMakesWritesFailOnChainIsToldWhyAndSoonCutOff() {
        for (int i = 0; i < 2; i++) {
            site.put("/gone", "soon");
            CHAIN.rpc("evm_setAutomine", false);
            CHAIN.rpc(
                    "eth_sendTransaction",
                    Map.of(
                            "from",
                            Anvil.OWNER,
                            "to",
                            site.address(),
                            "data",
                            SiteCalls.delete("/gone"),
                            "gas",
                            "0x100000"));
            Reply job = author.post(
                    LINTEL,
                    "jobs",
                    Sponsor.sign(author, site.address(), SiteCalls.delete("/gone"), Sponsor.createRole("never")));
            JsonNode sent = awaitInPool(i);
            submit(author, site, "meanwhile").assertProblem(409, "one sponsored job at a time");
            CHAIN.mine(1);
            CHAIN.rpc("evm_setAutomine", true);

            JsonNode reverted = Wallet.await(LINTEL, job, "reverted");
            assertThat(reverted.get("error").asText()).contains("nothing at '/gone'");
            assertThat(reverted.get("transactions").findValuesAsText("status")).containsExactly("reverted", "skipped");
            assertThat(CHAIN.rpc("eth_getTransactionReceipt", sent.get("hash"))
                            .get("status")
                            .asText())
                    .isEqualTo("0x1");
            audit.run();
        }

        submit(author, site, "again").assertProblem(403, "failed on chain today");
        Wallet.await(LINTEL, submit(sponsor.authorAt(site), site, "another's"), "mined");
    }

    @Test
    void aStrangerWhoSendsTheOperationFirstDoesNotFailItsJob() {
        Wallet.await(LINTEL, submit(author, site, "delegates"), "mined");
        List<Promise<Void>> held = holdBroadcasts();
        long sent = broadcasts();
        Reply job = submit(author, site, "copied", "next");
        Rig.eventually().until(() -> broadcasts() > sent);
        Bytes copy = CLUSTER.proxies.stream()
                .flatMap(proxy -> List.copyOf(proxy.calls).stream())
                .filter(call -> RpcProxy.is(call, "eth_sendRawTransaction"))
                .map(call -> Bytes.fromHex(call.at("/params/0").asText()))
                .filter(raw -> raw.get(0) == 2)
                .map(SignedTransaction::parse)
                .filter(it -> it.nonce() == firstNonce + 1)
                .findFirst()
                .orElseThrow()
                .call()
                .data();

        JsonNode theirs = CHAIN.send(new DevChain.Tx(Anvil.OWNER, EntryPoint.ADDRESS, copy, BigInteger.ZERO));
        held.forEach(Promise::complete);

        assertThat(Wallet.await(LINTEL, job, "mined").at("/transactions/0/transactionHash"))
                .isEqualTo(theirs.get("transactionHash"));
    }

    @Test
    void anAuthorWhoDelegatesElsewhereAfterTheSimulationIsSeenToFail() {
        Wallet.await(LINTEL, submit(author, site, "delegates"), "mined");
        Address takesAnything = CHAIN.deployCode(Bytes.fromHex("0x60205ff3"));
        CHAIN.rpc("evm_setAutomine", false);
        Reply job = submit(author, site, "never written");
        awaitInPool(1);

        CHAIN.rpc(
                "anvil_setCode",
                author.address(),
                "0xef0100" + takesAnything.hex().substring(2));
        CHAIN.mine(1);

        assertThat(Wallet.await(LINTEL, job, "reverted").get("error").asText()).contains("its delegation had changed");
    }

    @Test
    void anL1FeeIsReservedByTheOraclesQuoteAndSettledFromTheReceipt() {
        String oracle = "0x420000000000000000000000000000000000000F";
        BigInteger fee = BigInteger.TEN.pow(17);
        CHAIN.rpc("anvil_setCode", oracle, "0x7f" + Bytes.word(fee).hex().substring(2) + "5f5260205ff3");
        CLUSTER.proxies.forEach(proxy -> proxy.meddle(
                call -> RpcProxy.is(call, "eth_getTransactionReceipt"),
                (call, node) -> node.apply(call).onSuccess(reply -> {
                    if (reply.get("result") instanceof ObjectNode receipt) {
                        receipt.put("l1Fee", "0x" + fee.toString(16));
                    }
                })));
        CHAIN.rpc("evm_setAutomine", false);
        BigInteger reserved = sponsor.figure(LINTEL, site.address(), "reserved");

        Reply job = submit(author, site, "posted");

        awaitInPool(0);
        assertThat(sponsor.figure(LINTEL, site.address(), "reserved").subtract(reserved))
                .isGreaterThan(fee);
        CHAIN.mine(1);
        Wallet.await(LINTEL, job, "mined");
        // As the rollup would.
        CHAIN.fund(
                sponsor.wallet().address(),
                CHAIN.balance(sponsor.wallet().address()).subtract(fee));
        audit.run();
        CHAIN.rpc("anvil_setCode", oracle, "0x");
    }

    /** Keeps the base fee above a waiting transaction's, until another has taken its place. */
    private void priceOut(int offset, int gwei) {
        JsonNode first = awaitInPool(offset).get("hash");
        CLUSTER.proxies.forEach(proxy -> proxy.meddle(
                call -> RpcProxy.is(call, "eth_sendRawTransaction")
                        && Bytes.fromHex(call.at("/params/0").asText())
                                .keccak()
                                .hex()
                                .equals(first.asText()),
                (call, node) -> RpcProxy.result(call, first)));
        CHAIN.rpc("anvil_dropTransaction", first);
        mineAt(GWEI.multiply(BigInteger.valueOf(gwei)));
        Rig.eventually().until(() -> !awaitInPool(offset).get("hash").equals(first));
    }

    private static void mineAt(BigInteger baseFee) {
        CHAIN.rpc("anvil_setNextBlockBaseFeePerGas", "0x" + baseFee.toString(16));
        CHAIN.mine(1);
    }

    private static Reply submit(Wallet from, WttpSite to, String... roles) {
        return from.post(
                LINTEL,
                "jobs",
                Sponsor.sign(
                        from,
                        to.address(),
                        Stream.of(roles).map(Sponsor::createRole).toArray(Bytes[]::new)));
    }

    /** The sponsor's transaction with the test's first nonce, or a later one. */
    private JsonNode awaitInPool(int offset) {
        return Rig.eventually()
                .until(
                        () -> CHAIN.rpc("txpool_content")
                                .findPath(sponsor.wallet().address().hex())
                                .path("" + (firstNonce + offset)),
                        JsonNode::isObject);
    }

    private static List<Promise<Void>> holdBroadcasts() {
        return CLUSTER.proxies.stream()
                .map(proxy -> proxy.hold(call -> RpcProxy.is(call, "eth_sendRawTransaction")))
                .toList();
    }

    private static long broadcasts() {
        return CLUSTER.proxies.stream()
                .mapToLong(proxy -> proxy.count(call -> RpcProxy.is(call, "eth_sendRawTransaction")))
                .sum();
    }

    private long noncesUsed() {
        return sponsor.wallet().nonce() - firstNonce;
    }
}
