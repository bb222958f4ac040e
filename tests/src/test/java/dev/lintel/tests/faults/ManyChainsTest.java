package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One gateway that follows two chains on demand, as it follows the bundled ones. */
@MostlyWaits
class ManyChainsTest {
    private static final Anvil FAST = new Anvil(1001);
    private static final Anvil OTHER = new Anvil(1002);
    private static final RpcProxy FAST_READS = new RpcProxy(FAST);
    private static final RpcProxy FAST_FOLLOWER = new RpcProxy(FAST);
    private static final RpcProxy OTHER_PROXY = new RpcProxy(OTHER);
    private static final Lintel LINTEL = new Lintel(
                    "--rpc",
                    "1001=" + FAST_READS.url(),
                    "--follow-rpc",
                    "1001=" + FAST_FOLLOWER.url(),
                    "--rpc",
                    "1002=" + OTHER_PROXY.url(),
                    "LINTEL_FOLLOW_ON_DEMAND=true",
                    "LINTEL_FOLLOW_IDLE=4s",
                    "LINTEL_LIMITS_FILL_RATE=20",
                    "LINTEL_LIMITS_FILL_BURST=50")
            .ready();

    private final Pages fast = Pages.deploy(FAST).set("/", "old", Pages.EVENTS);
    private final Pages other = Pages.deploy(OTHER).set("/", "old", Pages.EVENTS);

    @AfterEach
    void behave() {
        Stream.of(FAST_READS, OTHER_PROXY).forEach(RpcProxy::behave);
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        FAST.close();
        OTHER.close();
    }

    @Test
    void aChainIsFollowedFromFirstUseAndDroppedWhenIdle() {
        awaitSilence(OTHER_PROXY);
        LINTEL.awaitHit(other.site(), "/", "old");

        awaitSilence(OTHER_PROXY);
        other.put("/", "new", Pages.EVENTS);

        LINTEL.awaitHit(other.site(), "/", "new");
    }

    @Test
    void aStuckChainHoldsUpNoOther() {
        LINTEL.awaitHit(other.site(), "/", "old");
        Promise<Void> release = OTHER_PROXY.hold(call -> true);
        LINTEL.awaitHit(fast.site(), "/", "old");

        fast.put("/", "new", Pages.EVENTS);

        LINTEL.awaitHit(fast.site(), "/", "new");
        release.complete();
    }

    @Test
    void aFollowerWithItsOwnEndpointKeepsTheCacheWhileReadersAreRateLimited() {
        LINTEL.awaitHit(fast.site(), "/", "old");
        FAST_READS.answerHttp(429, "Retry-After: 1");

        Reply refused =
                Rig.eventually().until(() -> LINTEL.get(fast.site(), "/uncached"), reply -> reply.status() != 429);

        assertThat(refused.status()).isEqualTo(503);
        assertThat(refused.header("Retry-After")).isEqualTo("1");
        Rig.eventually()
                .during(Duration.ofSeconds(6))
                .until(() -> LINTEL.get(fast.site(), "/").isHit());
    }

    @Test
    void followsBlocksEveryQuarterSecond() {
        LINTEL.awaitHit(fast.site(), "/", "old");

        long until = FAST.head() + 20;

        Rig.eventually().pollInterval(Duration.ofMillis(250)).until(() -> {
            fast.put("/", "at " + (FAST.head() + 1), Pages.EVENTS);
            assertThat(LINTEL.get(fast.site(), "/").header("Cache-Status")).doesNotContain("bypass");
            return FAST.head() == until;
        });

        LINTEL.awaitHit(fast.site(), "/", "at " + until);
    }

    @Test
    void aClientOverItsFillLimitStillGetsHits() {
        LINTEL.awaitHit(fast.site(), "/", "old");

        List<Future<Reply>> flood = IntStream.range(0, 400)
                .mapToObj(i -> LINTEL.request("GET", Lintel.hostOf(fast.site()), "/" + i))
                .toList();

        assertThat(LINTEL.get(fast.site(), "/")).matches(Reply::isHit);
        assertThat(flood.stream().map(Rig::join).filter(reply -> reply.status() == 429))
                .isNotEmpty()
                .allMatch(reply -> reply.header("Retry-After") != null);
    }

    private static void awaitSilence(RpcProxy proxy) {
        AtomicInteger seen = new AtomicInteger();
        Rig.eventually().during(Duration.ofSeconds(2)).until(() -> seen.getAndSet(proxy.requests.get()) == seen.get());
    }

    @Test
    void aReadEndpointThatIsKnownToLagGivesAnErrorAndNotAnOldPage() {
        JsonNode stuckAt = FAST.rpc("eth_getBlockByNumber", "latest", false);
        FAST.mine(10);
        String head = FAST.headHash();
        Rig.eventually()
                .until(
                        () -> LINTEL.api("/v1/inspect?url=web3://" + fast.site())
                                .json(),
                        report -> report.at("/cache/trusted").asBoolean()
                                && report.get("blockNumber").asLong() == FAST.head());
        FAST_READS.meddle(
                call -> call.at("/params/0").asText().equals("latest")
                        || call.toString().contains(head),
                (call, node) -> RpcProxy.is(call, "eth_getBlockByNumber")
                        ? RpcProxy.result(call, stuckAt)
                        : RpcProxy.error(call, -32000, "header not found"));

        Reply reply = Rig.eventually().until(() -> LINTEL.get(fast.site(), "/"), it -> it.status() != 429);

        assertThat(reply.status()).isEqualTo(502);
        assertThat(reply.detail()).contains("stuck at block");
    }

    @Test
    void readingTheFeedOfAChainKeepsItFollowed() {
        awaitSilence(OTHER_PROXY);
        int before = OTHER_PROXY.requests.get();

        LINTEL.api("/v1/feeds/invalidations?chainId=1002");

        Rig.eventually().until(() -> OTHER_PROXY.requests.get() > before);
    }

    @Test
    void namesThatDoNotResolveCountAgainstTheFillLimit() {
        List<Future<Reply>> flood = IntStream.range(0, 400)
                .mapToObj(i -> LINTEL.request("GET", "localhost", "/nobody" + i + ".eth:1001/"))
                .toList();

        assertThat(flood.stream().map(reply -> Rig.join(reply).status()))
                .contains(429)
                .isSubsetOf(400, 429);
    }
}
