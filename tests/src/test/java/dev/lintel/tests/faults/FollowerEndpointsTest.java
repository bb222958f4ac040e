package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.pipeline.follow.Follower;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The follower on endpoints that limit it, leave logs out, lag or are stuck. */
@Alongside
class FollowerEndpointsTest extends SteppedFollower {
    @Test
    void catchesUpInRangesThatShrinkToTheProvidersLimitAndGrowAgain() {
        Predicate<ObjectNode> tooWide = call -> RpcProxy.is(call, "eth_getLogs") && widthOf(call) > 5;
        proxy.meddle(
                tooWide,
                (call, node) ->
                        RpcProxy.error(call, -32600, "You can make eth_getLogs requests with up to a 5 block range"));
        IntStream.range(0, 40).forEach(i -> pages.clear("/" + i));
        chain.mine(260);

        catchUp();

        assertThat(events())
                .isEqualTo(IntStream.range(0, 40).mapToObj(i -> "event /" + i).toList());
        assertThat(sent).extracting(step -> step.move().level()).containsExactly(false, true);
        assertThat(proxy.count(tooWide)).isBetween(1L, 8L);

        proxy.behave();
        proxy.calls.clear();
        IntStream.range(0, 100).forEach(i -> pages.clear("/" + i));
        catchUp();
        assertThat(proxy.calls.stream()
                        .filter(call -> RpcProxy.is(call, "eth_getLogs"))
                        .mapToLong(FollowerEndpointsTest::widthOf)
                        .max()
                        .orElseThrow())
                .isGreaterThan(10);
    }

    @ParameterizedTest
    @CsvSource({"1, true", "1, false", "20, true", "20, false"})
    void neverMovesPastLogsThatANodeLeavesOut(int blocks, boolean hasReceipts) {
        RpcProxy.Meddler withoutReceipts = (call, node) -> !hasReceipts && RpcProxy.is(call, "eth_getBlockReceipts")
                ? RpcProxy.error(call, -32601, "Method not found")
                : node.apply(call);
        proxy.meddler = (call, node) -> withoutReceipts.answer(
                call, it -> RpcProxy.is(it, "eth_getBlockByNumber") ? node.apply(it) : RpcProxy.result(it, List.of()));
        IntStream.range(0, blocks).forEach(i -> pages.clear("/" + i));

        assertThatThrownBy(this::step).hasMessageContaining("only part of the logs");
        assertThat(sent).isEmpty();

        proxy.meddler = withoutReceipts;
        catchUp();
        assertThat(events()).hasSize(blocks);
    }

    @Test
    void noticesAMissingLogThatTheBloomCannotShow() {
        Signature clear = Signature.parse("clear(string[])");
        IntStream.range(0, 10)
                .forEach(i -> chain.sendTogether(
                        pages.address(),
                        List.of(clear.encode((Object) Values.of("/a")), clear.encode((Object) Values.of("/b")))));
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_getLogs"),
                (call, node) -> node.apply(call)
                        .compose(reply -> RpcProxy.result(
                                call,
                                reply.get("result")
                                        .valueStream()
                                        .filter(log -> log.get("transactionIndex")
                                                .asText()
                                                .equals("0x0"))
                                        .toList())));

        catchUp();

        assertThat(events()).hasSize(20);
    }

    @Test
    void anEndpointThatIsStuckIsOutvotedByOneThatIsNot() {
        follower = follower("one", proxy.url(), chain.url());
        JsonNode stuckAt = chain.rpc("eth_getBlockByNumber", "latest", false);
        proxy.meddle(
                call -> RpcProxy.is(call, "eth_getBlockByNumber"),
                (call, node) ->
                        RpcProxy.result(call, call.at("/params/0").asText().equals("latest") ? stuckAt : null));
        pages.clear("/a");
        chain.mine(2);

        catchUp();
        step();

        assertThat(events()).containsExactly("event /a");
        assertThat(sent.get(sent.size() - 1).blockNumber()).isEqualTo(chain.head());
    }

    @Test
    void anEndpointStuckOnAnOrphanCannotKeepTheLeaseAlive() {
        follower = follower("one", proxy.url(), chain.url());
        Runnable reorg = chain.bookmark();
        pages.clear("/old");
        catchUp();
        JsonNode orphan = chain.rpc("eth_getBlockByNumber", "latest", false);
        long height = chain.head();
        proxy.meddle(call -> RpcProxy.is(call, "eth_getBlockByNumber"), (call, node) -> {
            String tag = call.at("/params/0").asText();
            long asked = tag.equals("latest") ? height : Long.decode(tag);
            return asked < height ? node.apply(call) : RpcProxy.result(call, asked == height ? orphan : null);
        });
        reorg.run();
        pages.clear("/new");
        chain.mine(4);

        catchUp();

        assertThat(events()).containsExactly("event /old", "reorg /old", "event /new");
    }

    @Test
    void aFallbackThatLagsIsNotTakenForARollback() {
        JsonNode old = chain.rpc("eth_getBlockByNumber", "latest", false);
        try (RpcProxy lagging = new RpcProxy(chain)) {
            lagging.meddle(
                    call -> call.at("/params/0").asText().equals("latest"), (call, node) -> RpcProxy.result(call, old));
            follower = follower("one", proxy.url(), lagging.url());
            pages.clear("/a");
            catchUp();
            sent.clear();

            proxy.answerHttp(429, "Retry-After: 600");

            Rig.eventually().during(Duration.ofSeconds(2)).until(() -> step() == Follower.Outcome.WAITING);
            assertThat(sent).isEmpty();
        }
    }

    @Test
    void aProviderThatRefusesLargeStepsIsCaughtUpWithInSmallOnes() {
        proxy.gatekeeper = (body, response) -> body.isArray()
                && body.size() > 40
                && response.setStatusCode(429).end() != null;
        pages.clear("/a");
        chain.mine(99);
        String head = chain.headHash();

        Rig.eventually().ignoreException(LintelException.class).until(() -> step() == Follower.Outcome.WAITING);

        assertThat(sent.get(sent.size() - 1).blockHash().hex()).isEqualTo(head);
        assertThat(events()).containsExactly("event /a");
    }

    private static long widthOf(ObjectNode call) {
        return Long.decode(call.at("/params/0/toBlock").asText("0"))
                - Long.decode(call.at("/params/0/fromBlock").asText("0"))
                + 1;
    }
}
