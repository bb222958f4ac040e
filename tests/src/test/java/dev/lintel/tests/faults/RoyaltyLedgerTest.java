package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The ledger against the published registry. */
@Alongside
class RoyaltyLedgerTest {
    private static final long SEED = Long.getLong("lintel.test.seed", 1);

    private final Anvil chain = new Anvil(31337);
    private final RpcProxy proxy = new RpcProxy(chain);
    private final Esp esp = Esp.deploy(chain);
    private final Receiver receiver = new Receiver();
    private Lintel gateway;

    private void start() {
        gateway = new Lintel(
                        "--rpc",
                        "31337=" + proxy.url(),
                        "--esp",
                        "31337=" + esp.registry(),
                        "--allow-private-targets",
                        "LINTEL_WEBHOOKS_TIMEOUT=2s")
                .ready()
                .level(chain);
    }

    @AfterEach
    void stop() {
        Optional.ofNullable(gateway).ifPresent(Lintel::close);
        receiver.close();
        proxy.close();
        chain.close();
    }

    @Test
    void earnedMinusCollectedIsTheBalanceAfterAnyMix() {
        Random random = new Random(SEED);
        Market market = new Market(esp, random);
        IntStream.range(0, 25).forEach(i -> market.trade());
        start();

        for (int round = 0; round < 12; round++) {
            boolean down = round % 6 == 3;
            Runnable reorg = market.bookmark();
            IntStream.rangeClosed(0, random.nextInt(4)).forEach(i -> market.trade());
            if (random.nextBoolean()) {
                awaitAgreement(market);
            }
            if (down) {
                gateway.process().kill();
            }
            if (down || random.nextBoolean()) {
                reorg.run();
            }
            IntStream.range(0, random.nextInt(5)).forEach(i -> market.trade());
            if (down) {
                gateway.start().ready();
            }
        }

        awaitAgreement(market);
        for (Address account : market.accounts) {
            BigInteger earned = new BigInteger(
                    gateway.api(esp.ledgerOf(account)).json().get("earned").asText());
            List<JsonNode> payments = all(account, "/payments?limit=7&", "payments");
            assertThat(payments)
                    .extracting(payment -> payment.get("attribution").asText())
                    .containsOnly("exact");
            assertThat(payments)
                    .filteredOn(payment -> payment.get("publisher").asText().equals(account.hex()))
                    .hasSize((int) market.paymentsTo(account));
            assertThat(Stream.of(payments, all(account, "/data-points?", "dataPoints"), all(account, "/days?", "days"))
                            .map(RoyaltyLedgerTest::sum))
                    .containsOnly(earned);
            assertThat(gateway.api(esp.ledgerOf(account) + "/payments?format=csv&limit=500")
                            .text()
                            .lines()
                            .skip(1)
                            .map(line -> line.substring(0, line.indexOf(','))))
                    .containsExactlyElementsOf(payments.stream()
                            .map(payment -> payment.get("id").asText())
                            .toList());
        }
    }

    @Test
    void historyComesInTheBackgroundWithNoWebhookAndFallsBackWhereTheStateIsGone() {
        Address publisher = chain.account(1);
        Bytes data = Bytes.utf8("old");
        esp.register(data, publisher);
        esp.pay(data);
        String pruned = chain.headHash();
        chain.mine(3);
        Predicate<ObjectNode> history =
                call -> RpcProxy.is(call, "eth_getLogs") && call.at("/params/0").has("address");
        proxy.meddle(history, (call, node) -> RpcProxy.error(call, -32603, "busy"));
        start();
        Hook hook = Hook.create(gateway, receiver.url("/"), "'types':['royalty.paid','datapoint.registered']");

        String fresh = esp.pay(data);
        receiver.await("/", 1);
        assertThat(gateway.api(esp.ledgerOf(publisher)).json().get("history").toString())
                .isEqualTo("{\"complete\":false,\"fromBlock\":2,\"nextBlock\":2,\"toBlock\":7}");
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_call") && call.toString().contains(pruned),
                (call, node) -> RpcProxy.error(call, -32000, "missing trie node"));
        Rig.eventually()
                .until(() -> gateway.api(esp.ledgerOf(publisher))
                        .json()
                        .at("/history/complete")
                        .asBoolean());
        String last = esp.pay(data);

        hook.awaitDeliveries("delivered", "delivered");
        assertThat(receiver.at("/"))
                .extracting(request -> request.data("transactionHash"))
                .containsExactly(fresh, last);
        List<JsonNode> payments = all(publisher, "/payments?", "payments");
        assertThat(payments)
                .extracting(payment -> payment.get("attribution").asText())
                .containsExactlyInAnyOrder("last-known", "exact", "exact");
        assertThat(sum(payments)).isEqualTo(esp.balance(publisher));
    }

    @Test
    void aNoticeUnderWayAndOnePaidWhileDownBothSurviveKill9() {
        Bytes data = Bytes.utf8("kept");
        esp.register(data, chain.account(1));
        start();
        Hook hook = Hook.create(gateway, receiver.url("/"), "'types':['royalty.paid']");
        receiver.answer("/", response -> {});
        String underWay = esp.pay(data);
        receiver.await("/", 1);

        gateway.process().kill();
        String whileDown = esp.pay(data);
        receiver.requests.clear();
        receiver.answer("/", 200);
        gateway.start().ready();

        hook.awaitDeliveries("delivered", "delivered");
        assertThat(receiver.at("/"))
                .allMatch(request -> request.isSignedWith(hook.secret()))
                .extracting(request -> request.data("transactionHash"))
                .containsOnly(underWay, whileDown);
    }

    @Test
    void twoHiddenChangesThatOneBalanceCannotPlaceAreNotCalledExact() {
        Address wallet = chain.deploy("Wallet");
        List<Bytes> data = List.of(Bytes.utf8("one"), Bytes.utf8("two"));
        List<DevChain.Tx> changes = IntStream.range(0, 2)
                .mapToObj(i -> DevChain.Tx.of(
                        Anvil.OWNER,
                        wallet,
                        "run(address,bytes)",
                        esp.registry(),
                        Signature.parse("updatePublisherAddress(bytes32,address)")
                                .encode(esp.register(data.get(i), wallet), chain.account(i + 1))))
                .toList();
        chain.sendTogether(List.of(
                esp.payment(Anvil.OWNER, data.get(0)),
                changes.get(0),
                changes.get(1),
                esp.payment(Anvil.OWNER, data.get(1))));
        start();

        assertThat(Rig.eventually().until(() -> all(Anvil.OWNER, "/payments?", "payments"), found -> found.size() == 2))
                .extracting(payment -> payment.get("attribution").asText())
                .containsOnly("last-known");
    }

    private void awaitAgreement(Market market) {
        Rig.eventually()
                .untilAsserted(() -> assertThat(market.accounts).allSatisfy(account -> {
                    JsonNode ledger = gateway.api(esp.ledgerOf(account)).json();
                    assertThat(ledger.path("blockNumber").asLong()).isEqualTo(chain.head());
                    assertThat(new BigInteger(ledger.get("earned").asText())
                                    .subtract(new BigInteger(
                                            ledger.get("collected").asText())))
                            .as("seed %d, %s", SEED, ledger)
                            .isEqualTo(esp.balance(account))
                            .isEqualTo(ledger.get("balance").asText());
                }));
    }

    private List<JsonNode> all(Address account, String route, String member) {
        List<JsonNode> rows = new ArrayList<>();
        String after = "";
        while (after != null) {
            JsonNode page = gateway.api(esp.ledgerOf(account) + route + after).json();
            page.get(member).forEach(rows::add);
            after = page.get("next").isNull()
                    ? null
                    : "after=" + page.get("next").asText();
        }
        return rows;
    }

    private static BigInteger sum(List<JsonNode> rows) {
        return rows.stream()
                .map(row -> new BigInteger(row.get("earned").asText()))
                .reduce(BigInteger.ZERO, BigInteger::add);
    }
}
