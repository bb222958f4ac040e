package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The RPC client behind a provider that limits its rate. */
@MostlyWaits
class RateLimitTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Call COUNT =
            Call.to(CHAIN.deploy("Plain"), Signature.parse("count()").encode());

    private final RpcProxy provider = new RpcProxy(CHAIN);

    @AfterEach
    void closeProxy() {
        provider.close();
    }

    @AfterAll
    static void stop() {
        CHAIN.close();
    }

    @Test
    void aBurstThatMeetsThreeSecondsOfRefusalsIsAnsweredAfterThem() {
        provider.answerHttp(429);
        Rig.VERTX.setTimer(3000, id -> provider.behave());

        assertThat(burst(CHAIN.nodeAt(RpcLimits.DEFAULT, provider.url()), 40))
                .allMatch(CallResult.Returned.class::isInstance);
        assertThat(provider.count(call -> RpcProxy.is(call, "eth_chainId"))).isEqualTo(1);
        assertThat(provider.requests.get() - provider.calls.size())
                .as("refused requests")
                .isLessThan(10);
    }

    @Test
    void aBatchThatIsOverTheRateGoesInPartsAndNoAnswerIsAskedForTwice() {
        AtomicInteger refused = provider.limitRate(10);

        List<Bytes> answers = Rig.join(CHAIN.nodeAt(RpcLimits.DEFAULT, provider.url())
                .callAll(Collections.nCopies(30, COUNT), BlockTag.LATEST, (index, answer) -> Optional.of(answer)));

        assertThat(answers).hasSize(30);
        assertThat(refused.get()).isPositive();
        assertThat(provider.calls.size() - refused.get())
                .as("calls that were answered")
                .isEqualTo(31);
    }

    @Test
    void whatOneProviderWillNotTakeYetGoesToTheNext() {
        provider.answerHttp(429, "Retry-After: 10");

        assertThat(burst(CHAIN.nodeAt(RpcLimits.DEFAULT, provider.url(), CHAIN.url()), 40))
                .hasSize(40);
        assertThat(provider.requests).hasValue(1);
    }

    @Test
    void aSecondProviderThatHangsLeavesTimeToWaitForTheFirst() {
        try (RpcProxy hanging = new RpcProxy(CHAIN)) {
            hanging.hold(call -> true);
            provider.answerHttp(429);
            Rig.VERTX.setTimer(500, id -> provider.behave());

            assertThat(burst(
                            CHAIN.nodeAt(
                                    new RpcLimits(Duration.ofSeconds(6), 4, 4, 1 << 20), provider.url(), hanging.url()),
                            1))
                    .hasSize(1);
        }
    }

    @Test
    void aSpentQuotaIsA503AndCostsEachLaterRequestOneTry() {
        RpcNode node = CHAIN.nodeAt(new RpcLimits(Duration.ofSeconds(3), 4, 4, 1 << 20), provider.url());
        provider.answerHttp(402);
        Runnable refused =
                () -> assertThatThrownBy(() -> burst(node, 1)).matches(LintelException.of(Problem.NODE_BUSY));
        refused.run();
        refused.run();

        int before = provider.requests.get();
        refused.run();
        assertThat(provider.requests).hasValue(before + 1);
        provider.behave();
        assertThat(burst(node, 1)).hasSize(1);
    }

    @Test
    void onlyAQueueOfRequestsWaits() {
        RpcNode node = CHAIN.nodeAt(new RpcLimits(Rig.PATIENCE, 4, 5, 1 << 20), provider.url());
        burst(node, 1);
        provider.answerHttp(429, "Retry-After: 60");
        List<CompletableFuture<CallResult>> calls = Stream.generate(
                        () -> node.call(COUNT, BlockTag.LATEST).subscribeAsCompletionStage())
                .limit(9)
                .toList();

        Rig.eventually()
                .until(() -> calls.stream()
                                .filter(CompletableFuture::isCompletedExceptionally)
                                .count()
                        == 4);
        assertThat(calls).filteredOn(call -> call.cancel(false)).hasSize(5);
    }

    private static List<CallResult> burst(RpcNode node, int calls) {
        return Rig.join(Uni.join()
                .all(Collections.nCopies(calls, node.call(COUNT, BlockTag.LATEST)))
                .andFailFast());
    }
}
