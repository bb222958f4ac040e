package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.pipeline.decode.WatchedEvents;
import dev.lintel.pipeline.follow.Follower;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Providers;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The follower on chains whose blooms are false, and on blocks that are odd for good. */
@Alongside
class OddBlocksTest extends SteppedFollower {
    @ParameterizedTest
    @CsvSource({"true, 1", "false, 1", "true, 12", "false, 12"})
    void noEventIsMissedWhereHeadersHaveTheBloomOfTheBlockBefore(boolean marked, int blocksInAStep) {
        Providers.lateBlooms(proxy, marked);
        Esp noise = Esp.deploy(chain);
        for (int i = 0; i < 12; i++) {
            noise.register(Bytes.utf8("noise " + i), Anvil.OWNER);
            pages.clear("/" + i);
            chain.mine(i % 2);
            if ((i + 1) % blocksInAStep == 0) {
                catchUp();
            }
        }

        assertThat(events())
                .isEqualTo(IntStream.range(0, 12).mapToObj(i -> "event /" + i).toList());
        assertThat(givenUp).isEmpty();
    }

    @Test
    void bloomsSaveCallsOnceTheyHaveBeenTrueAndTheirTurningFalseBeginsANewEpoch() {
        Esp noise = Esp.deploy(chain);
        catchUp();
        assertThat(receiptsFor(noise, 24)).isEqualTo(24);
        receiptsFor(noise, 8);
        assertThat(receiptsFor(noise, 16)).isEqualTo(2);

        Providers.lateBlooms(proxy, false);
        receiptsFor(noise, 8);

        assertThat(givenUp).singleElement().asString().contains("blooms");
        assertThat(sent).filteredOn(step -> step.move().previous() == null).hasSize(1);
        assertThat(receiptsFor(noise, 8)).isEqualTo(8);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a stray bit",
                "a stray bit and no receipts",
                "malformed receipts",
                "receipts cut short",
                "no queries"
            })
    void anotherWayIsFoundTo(String oddity) {
        Predicate<ObjectNode> receipts = call -> RpcProxy.is(call, "eth_getBlockReceipts");
        switch (oddity) {
            case "malformed receipts" ->
                proxy.meddle(receipts, (call, node) -> RpcProxy.result(call, List.of(Map.of("logs", List.of(7)))));
            case "receipts cut short" -> proxy.meddle(receipts, (call, node) -> RpcProxy.result(call, List.of()));
            case "no queries" -> Providers.noLogQueries(proxy);
            default -> Providers.strayBloomBit(proxy);
        }
        if (oddity.endsWith("no receipts")) {
            proxy.refuse(call -> RpcProxy.is(call, "eth_getBlockReceipts"), 200, -32601, "Method not found");
        }
        pages.clear("/0");
        chain.mine(1);
        catchUp();
        IntStream.range(1, 20).forEach(i -> pages.clear("/" + i));
        catchUp();

        assertThat(events())
                .isEqualTo(IntStream.range(0, 20).mapToObj(i -> "event /" + i).toList());
        assertThat(givenUp).isEmpty();
    }

    @Test
    void withNoBloomToCheckAnEmptyQueryDoesNotStandInForReceiptsThatFailed() {
        Providers.lateBlooms(proxy, true);
        RpcProxy.Meddler avalanche = proxy.meddler;
        proxy.meddler = (call, node) ->
                RpcProxy.is(call, "eth_getLogs") ? RpcProxy.result(call, List.of()) : avalanche.answer(call, node);
        proxy.refuse(call -> RpcProxy.is(call, "eth_getBlockReceipts"), 502, -32603, "Bad gateway");
        pages.clear("/a");

        assertThatThrownBy(this::step).hasMessageContaining("only part of the logs");
        Providers.lateBlooms(proxy, true);
        proxy.gatekeeper = (body, response) -> false;
        catchUp();

        assertThat(events()).containsExactly("event /a");
    }

    @Test
    void aReceiptThatHasLostItsLogsIsNotTakenForAStrayBit() {
        Pages other = Pages.deploy(chain);
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_getBlockReceipts"),
                (call, node) ->
                        node.apply(call).onSuccess(reply -> ((ObjectNode) reply.at("/result/0")).putArray("logs")));
        chain.sendTogether(Stream.of(pages, other)
                .map(site -> DevChain.Tx.of(Anvil.OWNER, site.address(), "clear(string[])", Values.of("/a")))
                .toList());

        catchUp();

        assertThat(events()).containsExactly("event /a", "event /a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"has no logs", "is missing", "is malformed", "has a wrong parent"})
    void aNewEpochBeginsWhereOneBlockForGood(String oddity) {
        pages.clear("/a");
        String height = "0x" + Long.toHexString(chain.head());
        String hash = chain.headHash();
        chain.mine(2);
        if (oddity.equals("has no logs")) {
            proxy.meddle(call -> call.toString().contains(hash), (call, node) -> RpcProxy.result(call, List.of()));
        } else if (oddity.equals("is missing")) {
            proxy.meddle(
                    call -> call.at("/params/0").asText().equals(height), (call, node) -> RpcProxy.result(call, null));
        } else {
            Providers.changeHeaders(
                    proxy,
                    (header, node) -> Future.succeededFuture(
                            header.get("number").asText().equals(height)
                                    ? header.put("parentHash", oddity.equals("is malformed") ? "odd" : hash)
                                    : header));
        }

        Rig.eventually().ignoreException(LintelException.class).until(() -> step() == Follower.Outcome.WAITING);
        pages.clear("/b");
        catchUp();

        assertThat(givenUp).hasSize(1);
        assertThat(sent.get(0).move().previous()).isNull();
        assertThat(events()).containsExactly("event /b");
    }

    @Test
    void receiptsThatHangAreNotWaitedForTwice() {
        proxy.hold(call -> RpcProxy.is(call, "eth_getBlockReceipts"));
        RpcNode node = chain.nodeAt(new RpcLimits(Duration.ofSeconds(2), 4, 4, 1 << 20), proxy.url());
        pages.clear("/a");
        Uni<List<Log>> logs = node.latest().chain(head -> node.logs(List.of(head), WatchedEvents.SIGNATURES));

        assertThatThrownBy(() -> Rig.join(logs)).matches(LintelException.of(Problem.NODE_TIMEOUT));
        assertThat(Rig.join(logs)).hasSize(1);
    }

    @Test
    void aContractsLogsAreFoundByReceiptsWhereNoQueryIsTaken() {
        Providers.noLogQueries(proxy);
        List<String> hashes = List.of(
                pages.clear("/a").get("transactionHash").asText(),
                pages.clear("/b").get("transactionHash").asText());
        Pages.deploy(chain).clear("/other");
        RpcNode node = chain.nodeAt(RpcLimits.DEFAULT, proxy.url());

        assertThat(Rig.join(node.logsOf(pages.address(), 0, chain.head()))).isEmpty();
        assertThat(Rig.join(node.logsOf(pages.address(), 0, 0))).contains(List.of());
        assertThat(Rig.join(node.logsOf(pages.address(), 1, chain.head())).orElseThrow())
                .extracting(log -> log.transactionHash().hex())
                .isEqualTo(hashes);
        assertThat(node.hearsEveryEndpoint()).isTrue();
    }

    /** Follows so many blocks, each with a log that is not watched, and gives the number of receipts that were read. */
    private long receiptsFor(Esp noise, int blocks) {
        proxy.calls.clear();
        for (int i = 0; i < blocks; i++) {
            noise.register(Bytes.utf8("noise " + chain.head()), Anvil.OWNER);
            catchUp();
        }
        return proxy.count(call -> RpcProxy.is(call, "eth_getBlockReceipts"));
    }
}
