package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Providers;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One gateway, behind stand-ins for the providers that it bundles. */
@MostlyWaits
class RealProvidersTest {
    private static final Anvil CHAIN = new Anvil(43114);
    private static final RpcProxy PROVIDER = new RpcProxy(CHAIN);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final Lintel LINTEL = new Lintel(
                    "--rpc=avax=" + PROVIDER.url(),
                    "--esp=avax=" + ESP.registry(),
                    "--allow-private-targets",
                    "LINTEL_FOLLOW_REST_AFTER=3s")
            .ready();

    private final Pages pages = Pages.deploy(CHAIN).set("/", "old", Pages.EVENTS);

    @BeforeEach
    void fill() {
        LINTEL.awaitHit(pages.site(), "/", "old");
    }

    @AfterEach
    void behave() {
        PROVIDER.behave();
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        PROVIDER.close();
        CHAIN.close();
    }

    @Test
    void onAvalancheAChangeShowsAndIsCachedAndAPaymentIsAnnounced() {
        Providers.lateBlooms(PROVIDER, true);
        Bytes data = Bytes.utf8("on Avalanche");
        ESP.register(data, CHAIN.account(1));
        try (Receiver receiver = new Receiver()) {
            Hook hook = Hook.create(LINTEL, receiver.url("/"), "'types':['royalty.paid']");
            Pages.deploy(CHAIN);
            String payment = ESP.pay(data);
            pages.put("/", "new", Pages.EVENTS);

            assertThat(LINTEL.level(CHAIN).get(pages.site(), "/")).hasToString("200 lintel; fwd=stale 'new'");
            assertThat(LINTEL.get(pages.site(), "/")).matches(Reply::isHit);
            hook.awaitDeliveries("delivered");
            assertThat(receiver.at("/").get(0).data("transactionHash")).isEqualTo(payment);
        }
    }

    @Test
    void oddBlocksAreCountedAndCachingGoesOn() {
        Providers.strayBloomBit(PROVIDER);
        pages.put("/", "stray", Pages.EVENTS);
        LINTEL.awaitHit(pages.site(), "/", "stray");

        PROVIDER.meddle(
                call -> RpcProxy.is(call, "eth_getBlockReceipts") || RpcProxy.is(call, "eth_getLogs"),
                (call, node) -> RpcProxy.result(call, List.of()));
        pages.put("/", "hidden", Pages.EVENTS);
        LINTEL.awaitHit(pages.site(), "/", "hidden");

        assertThat(LINTEL.metric("lintel_chain_oddities_total", "43114", "new-epoch"))
                .isEqualTo(1);
    }

    @Test
    void atTenCallsASecondEveryOneOfSixtyAssetsArrives() {
        AtomicInteger refused = PROVIDER.limitRate(10);

        List<Future<Reply>> assets = IntStream.range(0, 60)
                .mapToObj(i -> LINTEL.request("GET", Lintel.hostOf(pages.site()), "/" + i))
                .toList();

        assertThat(assets.stream().map(Rig::join))
                .as("the site's own answer for a file that it lacks")
                .allMatch(reply -> reply.status() == 404);
        assertThat(refused.get()).isBetween(1, 90);
    }

    @Test
    void aChainThatIsOnlyProbedAndSubscribedToRestsAndStillShowsAChange() {
        Hook.create(LINTEL, "http://127.0.0.1:1/", "'types':['royalty.collected'],'chainId':43114");
        AtomicInteger seen = new AtomicInteger();
        Rig.eventually().during(Duration.ofSeconds(3)).until(() -> {
            LINTEL.metric("lintel_chain_trusted");
            return LINTEL.isReady() && seen.getAndSet(PROVIDER.requests.get()) == seen.get();
        });

        double ledgerCalls = LINTEL.metric("lintel_rpc_calls_seconds_count", "ledger");
        pages.put("/", "new", Pages.EVENTS);
        assertThat(LINTEL.level(CHAIN).get(pages.site(), "/").text()).isEqualTo("new");
        Rig.eventually()
                .until(() -> LINTEL.api(ESP.ledgerOf(Anvil.OWNER))
                                .json()
                                .get("blockNumber")
                                .asLong()
                        == CHAIN.head());

        assertThat(LINTEL.metric("lintel_rpc_calls_seconds_count", "ledger"))
                .as("for a block without royalties")
                .isEqualTo(ledgerCalls);
        assertThat(LINTEL.metric("lintel_rpc_calls_per_day", "purpose=\"follower\"", "43114"))
                .isBetween(1.0, 400_000.0);
    }
}
