package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.PROXY;
import static dev.lintel.tests.rig.Stage.gateway;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpClientResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class StreamingTest {
    private static final int MEBIBYTE = 1 << 20;

    private final Pages pages = Pages.deploy(CHAIN);
    private final Site site = pages.site();
    private final Predicate<ObjectNode> tail = RpcProxy.asking(pages.address(), "tail");

    @AfterEach
    void behave() {
        PROXY.behave();
    }

    @Test
    void aSlowBodyStartsBeforeItsLastChunkAndIsThenCached() {
        pages.set("/", "head ", Pages.EVENTS, "web3-next-chunk: /tail").set("/tail", "tail");
        gateway();
        Promise<Void> release = PROXY.hold(tail);

        Reply reply = readOnceBegun("/", release::complete);

        assertThat(reply.text()).isEqualTo("head tail");
        LINTEL.awaitHit(site, "/", "head tail");
    }

    @Test
    void aFailureAfterTheFirstByteBreaksTheConnectionAndCachesNothing() {
        pages.set("/", "head ", Pages.EVENTS, "web3-next-chunk: /tail").set("/tail", "tail");
        gateway();
        Promise<Void> release = Promise.promise();
        PROXY.meddle(
                tail,
                (call, node) -> release.future().compose(released -> RpcProxy.error(call, 3, "execution reverted")));

        Reply broken = readOnceBegun("/", release::complete);
        PROXY.behave();

        assertThat(List.of(broken.status(), broken.text(), broken.whole())).isEqualTo(List.of(200, "head ", false));
        assertThat(LINTEL.get(site, "/")).hasToString("200 lintel; fwd=uri-miss 'head tail'");
    }

    @Test
    void aBodyTooLargeToCacheIsStreamedWhole() {
        Reply reply = gateway().get(site, "/zeros/" + MEBIBYTE + "/1/18");

        assertThat(List.of(reply.body().size(), reply.whole())).isEqualTo(List.of(18 * MEBIBYTE, true));
        assertThat(Rig.join(LINTEL.request("HEAD", Lintel.hostOf(site), "/zeros/" + MEBIBYTE + "/1/18"))
                        .isHit())
                .isFalse();
    }

    @Test
    void aBodyTooLargeToCacheIsReadThroughOnceAndThenServedInRanges() {
        String target = "/zeros/" + MEBIBYTE + "/1/18";
        pages.set("/film", "start", Pages.EVENTS, "web3-next-chunk: " + target);
        Reply first = gateway().get(site, "/film", "Range: bytes=0-1");
        double calls = LINTEL.metric("lintel_rpc_calls_seconds_count", "role=\"reads\"");
        Reply last = LINTEL.get(site, "/film", "Range: bytes=-" + MEBIBYTE, "If-Range: " + first.header("ETag"));

        assertThat(List.of(first.status(), first.text(), first.header("Content-Range")))
                .isEqualTo(List.of(206, "st", "bytes 0-1/" + (18 * MEBIBYTE + 5)));
        assertThat(List.of(last.status(), last.isHit(), last.body()))
                .isEqualTo(List.of(206, true, Bytes.wrap(new byte[MEBIBYTE])));
        assertThat(LINTEL.get(site, "/film", "Range: bytes=99999999-").status()).isEqualTo(416);
        assertThat(LINTEL.metric("lintel_rpc_calls_seconds_count", "role=\"reads\""))
                .isEqualTo(calls);

        pages.put("/film", "again", Pages.EVENTS, "web3-next-chunk: " + target);
        assertThat(gateway().get(site, "/film", "Range: bytes=0-1").text()).isEqualTo("ag");
    }

    @Test
    void aReaderThatStopsReadingStopsTheCalls() {
        gateway();
        HttpClientResponse stalled =
                Rig.join(Reply.open(LINTEL.port, "GET", Lintel.hostOf(site), "/zeros/" + MEBIBYTE + "/1/200")
                        .compose(request -> request.send().map(HttpClientResponse::pause)));
        AtomicLong calls = new AtomicLong();

        Rig.eventually()
                .during(Duration.ofSeconds(2))
                .until(() -> calls.getAndSet(PROXY.callsTo(pages.address())) == calls.get());

        assertThat(calls.get()).isBetween(16L, 60L);
        stalled.request().reset();
    }

    private Reply readOnceBegun(String target, Runnable onHead) {
        return Rig.join(Reply.open(LINTEL.port, "GET", Lintel.hostOf(site), target)
                .compose(request -> request.send().compose(response -> {
                    Future<Reply> reply = Reply.collect(response);
                    onHead.run();
                    return reply;
                })));
    }
}
