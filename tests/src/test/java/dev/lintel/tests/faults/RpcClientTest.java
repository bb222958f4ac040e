package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hamcrest.Matchers;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RpcClientTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Address PLAIN = CHAIN.deploy("Plain");
    private static final Call COUNT = Call.to(PLAIN, Signature.parse("count()").encode());

    private final RpcProxy first = new RpcProxy(CHAIN);
    private final RpcProxy second = new RpcProxy(CHAIN);

    @AfterEach
    void closeProxies() {
        first.close();
        second.close();
    }

    @AfterAll
    static void stop() {
        CHAIN.close();
    }

    @Test
    void failsOverInOrderAndReturnsToTheFirstEndpoint() {
        RpcNode node = node(RpcLimits.DEFAULT, first.url(), second.url());
        count(node, BlockTag.LATEST);
        assertThat(second.calls).isEmpty();

        first.answerHttp(500);
        count(node, BlockTag.LATEST);
        assertThat(second.count(RpcClientTest::isCount)).isEqualTo(1);

        first.behave();
        Rig.eventually().until(() -> count(node, BlockTag.LATEST) >= 0 && first.count(RpcClientTest::isCount) > 1);
    }

    @Test
    void passesOverAnEndpointThatHangsIsBehindOrIsOnAnotherChain() {
        first.hold(call -> true);
        second.meddle(RpcClientTest::isCount, (call, real) -> RpcProxy.error(call, 3, "Unknown block"));
        try (Anvil other = new Anvil(5)) {
            RpcNode node = node(
                    new RpcLimits(Duration.ofSeconds(6), 4, 4, 1 << 20),
                    first.url(),
                    second.url(),
                    other.url(),
                    CHAIN.url());

            assertThat(count(node, BlockTag.LATEST))
                    .isEqualTo(count(node(RpcLimits.DEFAULT, CHAIN.url()), BlockTag.LATEST));
        }
    }

    @ParameterizedTest
    @CsvSource({"200, false", "200, true", "401, false", "401, true", "403, false", "403, true"})
    void anEndpointThatRejectsTheKeyIsPassedOver(int status, boolean stillNamesItsChain) {
        RpcNode node = node(RpcLimits.DEFAULT, first.url(), second.url());
        count(node, BlockTag.LATEST);
        first.refuse(
                call -> !stillNamesItsChain || !RpcProxy.is(call, "eth_chainId"), status, -32051, "API key disabled");

        count(node, BlockTag.LATEST);

        assertThat(node.hearsEveryEndpoint()).isFalse();
    }

    @Test
    void aRefusalOfOldStateAloneLeavesAnEndpointHealthy() {
        RpcNode node = node(RpcLimits.DEFAULT, first.url());
        first.refuse(call -> call.at("/params/1").asText().startsWith("0x"), 403, -32602, "Please upgrade");

        assertThatThrownBy(() -> count(node, new BlockTag.Height(1)))
                .hasMessageContaining("'Please upgrade' (HTTP 403)");
        assertThat(node.hearsEveryEndpoint()).isTrue();
    }

    @Test
    void aDepthStandsInForFinalityOnlyOnAChainThatHasNone() {
        RpcNode node = node(RpcLimits.DEFAULT, first.url());
        Runnable refuse = () -> first.meddle(
                call -> call.at("/params/0").asText().equals("finalized"),
                (call, real) -> RpcProxy.error(call, -32602, "invalid argument 0"));
        refuse.run();
        assertThat(Rig.join(node.finalHeight(1))).isEqualTo(CHAIN.head() - 1);

        first.behave();
        assertThat(Rig.join(node.finalHeight(1)))
                .isEqualTo(Rig.join(node.finalized()).number());

        refuse.run();
        assertThatThrownBy(() -> Rig.join(node.finalHeight(1))).hasMessageContaining("invalid argument");
    }

    @Test
    void aRevertIsAnAnswerAndIsNotTriedElsewhere() {
        CallResult result = Rig.join(node(RpcLimits.DEFAULT, first.url(), second.url())
                .call(Call.to(PLAIN, Bytes.utf8("nope")), BlockTag.LATEST));

        assertThat(result).isInstanceOf(CallResult.Reverted.class);
        assertThat(second.calls).isEmpty();
    }

    @Test
    void aCallThatReachesOneEndpointsGasCapGoesToTheNextAndAtLastSaysSo() {
        first.meddle(RpcClientTest::isCount, (call, real) -> {
            ((ObjectNode) call.at("/params/0")).put("gas", "0x5400");
            return real.apply(call);
        });

        assertThat(count(node(RpcLimits.DEFAULT, first.url(), second.url()), BlockTag.LATEST))
                .isNotNegative();
        assertThatThrownBy(() -> count(node(RpcLimits.DEFAULT, first.url()), BlockTag.LATEST))
                .matches(LintelException.of(Problem.OVER_LIMIT))
                .hasMessageContaining("reached the node's gas cap");
    }

    @Test
    void sendsNothingUntilRetryAfterHasPassed() {
        RpcNode node = node(RpcLimits.DEFAULT, first.url());
        first.answerHttp(429, "Retry-After: 600");

        for (int i = 0; i < 5; i++) {
            LintelException refusal = (LintelException) catchThrowable(() -> count(node, BlockTag.LATEST));
            assertThat(refusal.problem().status()).isEqualTo(503);
            assertThat(refusal.retryAfter().orElseThrow()).isGreaterThan(Duration.ofMinutes(5));
        }
        assertThat(first.requests).hasValue(1);
    }

    @Test
    void waitsOutAShortRateLimit() {
        AtomicBoolean once = new AtomicBoolean(true);
        first.meddle(
                call -> isCount(call) && once.getAndSet(false),
                (call, real) -> RpcProxy.error(call, -32005, "limit exceeded"));

        count(node(RpcLimits.DEFAULT, first.url()), BlockTag.LATEST);

        assertThat(first.count(RpcClientTest::isCount)).isEqualTo(2);
    }

    @Test
    void capsRequestsInFlightAndRefusesThoseBeyondItsQueue() {
        RpcNode node = node(new RpcLimits(Rig.PATIENCE, 3, 5, 1 << 20), first.url());
        Rig.join(node.check(Rig.PATIENCE));
        Promise<Void> release = first.hold(RpcClientTest::isCount);

        List<CompletableFuture<CallResult>> calls = Stream.generate(
                        () -> node.call(COUNT, BlockTag.LATEST).subscribeAsCompletionStage())
                .limit(8)
                .toList();
        Rig.eventually().until(() -> first.count(RpcClientTest::isCount) == 3);

        assertThatThrownBy(() -> count(node, BlockTag.LATEST))
                .matches(LintelException.of(Problem.NODE_BUSY))
                .hasMessageContaining("5 requests waiting");
        assertThat(first.count(RpcClientTest::isCount)).isEqualTo(3);
        release.complete();
        assertThat(calls.stream().map(CompletableFuture::join))
                .hasSize(8)
                .allMatch(CallResult.Returned.class::isInstance);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 | {"id":null,"error":{"code":-32600,"message":"no"}}
            200 | [{"id":null,"error":{"code":-32600,"message":"batch too large"}}]
            413 | Too large
            """)
    void batchesShrinkToTheLimitAndAreMatchedById(int status, String refusal) {
        CHAIN.mine(20);
        AtomicInteger refused = new AtomicInteger();
        first.gatekeeper = (body, response) -> body.isArray()
                && body.size() > 3
                && refused.incrementAndGet() > 0
                && response.setStatusCode(status).end(refusal) != null;
        RpcNode node = node(RpcLimits.DEFAULT, first.url());

        assertThat(Rig.join(node.headers(1, 20)))
                .extracting(BlockHeader::number)
                .containsExactlyElementsOf(LongStream.rangeClosed(1, 20).boxed().toList());

        assertThat(refused.getAndSet(0)).isPositive();
        Rig.join(node.headers(1, 20));
        assertThat(refused).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"honours", "ignores", "refuses"})
    void readsTheBlockThatWasMeantWhateverTheNodeDoesWithAHash(String habit) {
        first.meddle(call -> !habit.equals("honours") && call.at("/params/1").has("blockHash"), (call, real) -> {
            ((ArrayNode) call.get("params")).set(1, "latest");
            return habit.equals("ignores") ? real.apply(call) : RpcProxy.error(call, -32602, "invalid argument 1");
        });
        RpcNode node = node(RpcLimits.DEFAULT, first.url());
        BlockRef before = Rig.join(node.latest()).ref();
        long then = count(node, before);
        Runnable reorg = CHAIN.bookmark();
        CHAIN.send(PLAIN, "increment()");
        BlockRef orphan = Rig.join(node.latest()).ref();

        assertThat(count(node, before)).isEqualTo(then);

        reorg.run();
        CHAIN.mine(2);
        assertThatThrownBy(() -> count(node, orphan)).matches(LintelException.of(Problem.NODE_BEHIND));
    }

    @Test
    void aRefusalThatArrivesAsItsReaderLeavesEndsInTheClient() {
        Queue<Throwable> dropped = new ConcurrentLinkedQueue<>();
        Infrastructure.setDroppedExceptionHandler(dropped::add);
        try {
            RpcNode node = node(RpcLimits.DEFAULT, first.url());
            Rig.join(node.check(Rig.PATIENCE));
            first.meddle(RpcClientTest::isCount, (call, real) -> RpcProxy.error(call, -32001, "Resource not found"));
            Random random = new Random(1);
            for (int i = 0; i < 3000; i++) {
                Cancellable reader =
                        node.call(COUNT, BlockTag.LATEST).subscribe().with(result -> {}, failure -> {});
                LockSupport.parkNanos(random.nextInt(600_000));
                reader.cancel();
            }
            assertThat(first.count(RpcClientTest::isCount)).isPositive();
            assertThat(dropped)
                    .filteredOn(failure -> !(failure instanceof LintelException))
                    .isEmpty();
        } finally {
            Infrastructure.resetDroppedExceptionHandler();
        }
    }

    @Test
    void aSiteWhoseLargeAnswersNeverEndLeavesRoomForAnothersAnswer() {
        RpcNode node = node(new RpcLimits(Rig.PATIENCE, 32, 32, 2 << 20), first.url());
        Rig.join(node.check(Rig.PATIENCE));
        String large = "0x" + "ab".repeat(400 << 10);
        first.gatekeeper = (body, response) ->
                isCount((ObjectNode) body) && response.setChunked(true).write("{\"result\":\"" + large) != null;
        first.meddler = (call, real) -> RpcProxy.result(call, large);
        List<CompletableFuture<CallResult>> hogs = Stream.generate(() -> node.call(COUNT, BlockTag.LATEST)
                        .subscribeAsCompletionStage(Parties.of("hog").context()))
                .limit(20)
                .toList();

        Rig.eventually()
                .until(() -> hogs.stream()
                                .filter(CompletableFuture::isCompletedExceptionally)
                                .count()
                        >= 17);
        assertThat(node.call(Call.to(PLAIN, Bytes.EMPTY), BlockTag.LATEST)
                        .awaitUsing(Parties.of("other").context())
                        .atMost(Rig.PATIENCE))
                .isEqualTo(new CallResult.Returned(Bytes.fromHex(large)));
        hogs.forEach(hog -> hog.cancel(false));
    }

    @Test
    void aFailureNamesTheEndpointButNotItsKey() {
        first.meddler = (call, real) -> RpcProxy.error(call, -32000, "project " + "k3y".repeat(5) + " is disabled");

        assertThatThrownBy(() ->
                        count(node(RpcLimits.DEFAULT, first.url() + "/v3/" + "k3y".repeat(5)), BlockTag.LATEST))
                .hasMessageContaining("RPC endpoint 1 (127.0.0.1:")
                .hasMessageContaining("project *** is disabled");
    }

    @Test
    void aWebSocketAnnouncesBlocksAndIsOpenedAgainAfterItsNodeRestarts() {
        int port = Ports.free();
        RpcNode node = node(RpcLimits.DEFAULT, "ws://127.0.0.1:" + port);
        AtomicInteger announced = new AtomicInteger();

        for (int life = 1; life <= 2; life++) {
            try (Anvil chain = new Anvil(31337, port)) {
                Rig.eventually()
                        .ignoreExceptions()
                        .until(() -> Rig.join(node.latest()).number() == 0
                                && node.announceHeadsTo(announced::incrementAndGet));
                chain.mine(1);
                Rig.eventually().untilAtomic(announced, Matchers.is(life));
                assertThat(Rig.join(node.headers(0, 1))).hasSize(2);
            }
        }
    }

    private static boolean isCount(ObjectNode call) {
        return call.at("/params/0/data").asText().equals(COUNT.data().hex());
    }

    private static long count(Node node, BlockTag at) {
        return Reverts.dataOrFail(Rig.join(node.call(COUNT, at))).unsigned().longValue();
    }

    private static RpcNode node(RpcLimits limits, String... urls) {
        return CHAIN.nodeAt(limits, urls);
    }
}
