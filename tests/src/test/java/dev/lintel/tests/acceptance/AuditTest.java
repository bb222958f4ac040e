package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.HookStage.CHAIN;
import static dev.lintel.tests.rig.HookStage.LINTEL;
import static dev.lintel.tests.rig.HookStage.RECEIVER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.HookStage;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Schemas;
import dev.lintel.tests.rig.WttpSite;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pages with events are audited, and a reload gets the present state. */
class AuditTest {
    private static final String RELOAD = "Cache-Control: no-cache";

    private final StateStories stories = new StateStories(CHAIN, LINTEL);
    private final Pages pages = Pages.deploy(CHAIN).set("/", "old", Pages.EVENTS);
    private final Site site = pages.site();

    @ParameterizedTest
    @EnumSource
    void aChangeWithNoEventIsFound(StateStories.Slip slip) {
        assertThat(Schemas.faultsOf(stories.aChangeWithNoEventIsFound(
                        slip, List.of(StateStories.Slip.values()).indexOf(slip) % 2 == 0)))
                .isEmpty();
    }

    @Test
    void subscribersAreToldOfItAndOfAReorgThatUndoesIt() {
        String path = "/" + pages.address();
        Hook hook = Hook.create(
                LINTEL.level(CHAIN),
                RECEIVER.url(path),
                "'types':['cache.invalidated'],'contract':'" + pages.address() + "'");
        LINTEL.awaitHit(site, "/", "old");
        Runnable reorg = CHAIN.bookmark();

        pages.set("/", "new", Pages.EVENTS);
        LINTEL.awaitHit(site, "/", "new");
        String id = hook.awaitDeliveries("delivered").get(0).get("eventId").asText();
        reorg.run();
        CHAIN.mine(2);

        hook.awaitDeliveries("delivered", "delivered", "delivered");
        assertThat(RECEIVER.at(path).stream().map(it -> it.data("reason") + it.data("eventId")))
                .containsExactlyInAnyOrder("state", id, "state");
        assertThat(stories.stateEvents(site, 2).stream()
                        .map(event -> event.get("id").asText()))
                .containsExactly(id, id + ":reorg");
        assertThat(stories.inspect(site, "/").get("unannounced")).isEmpty();
        assertThat(LINTEL.level(CHAIN).get(site, "/").text()).isEqualTo("old");
        hook.call("DELETE", "", null);
    }

    @Test
    void aChangeToAnotherSiteInASharedContractSendsNoEvent() {
        Address shared = CHAIN.deploy("SharedTexts");
        Site quiet = new Site(CHAIN.id, CHAIN.deploy("Forgetful", "(address)", shared));
        CHAIN.send(shared, "write(address,string,string)", quiet.contract(), "a", "mine");
        LINTEL.level(CHAIN).get(quiet, "/a");
        stories.awaitAudit(quiet, "/a");

        CHAIN.send(shared, "write(address,string,string)", pages.address(), "a", "a neighbour's");

        assertThat(stories.awaitAudit(quiet, "/a").get("unannounced")).isEmpty();
        assertThat(LINTEL.get(quiet, "/a")).hasToString("200 lintel; hit 'mine'");
    }

    @Test
    void whileNothingThatAPageReadChangesItsAuditsMakeNoCall() {
        LINTEL.level(CHAIN).get(site, "/");
        stories.awaitAudit(site, "/");
        Predicate<ObjectNode> calls =
                call -> call.at("/params/0/to").asText().equals(pages.address().hex());
        long before = HookStage.PROXY.count(calls);

        stories.awaitAudit(site, "/");

        assertThat(HookStage.PROXY.count(calls)).isEqualTo(before);
    }

    @Test
    void aWttpFileIsTheSameAtAnotherBlockAndIsWatchedThoughItsSiteCanReadTheTime() {
        WttpSite wttp = WttpSite.deploy(HookStage.ESP).put("/a.txt", "text");
        LINTEL.level(CHAIN).get(wttp.host(), "/a.txt");
        stories.unrelatedBlock();

        JsonNode cache = Rig.eventually()
                .until(
                        () -> {
                            LINTEL.get(wttp.host(), "/a.txt");
                            return LINTEL.api("/v1/inspect?url=" + wttp.url() + "/a.txt")
                                    .json()
                                    .get("cache");
                        },
                        found -> found.has("auditedAt")
                                || !found.get("unannounced").isEmpty());

        assertThat(cache.get("unannounced")).isEmpty();
        assertThat(cache.has("obstacle")).as("%s", cache).isFalse();
    }

    @Test
    void manyPagesThatChangeAtOneBlockEndInOneEventForTheSite() {
        List<String> targets = IntStream.range(0, 40).mapToObj(i -> "/?" + i).toList();
        LINTEL.level(CHAIN);
        targets.forEach(target -> LINTEL.get(site, target));
        pages.set("/", "new", Pages.EVENTS);
        LINTEL.level(CHAIN);
        targets.forEach(
                target -> assertThat(LINTEL.get(site, target, RELOAD).text()).isEqualTo("new"));

        assertThat(stories.stateEvents(site, 33))
                .hasSize(33)
                .last()
                .extracting(event -> event.at("/data/paths/0").asText())
                .isEqualTo("*");
    }

    @Test
    void aChangeOfResolveModeIsAChangeToo() {
        Address proxy = CHAIN.deploy("BeaconProxy");
        Address beacon = CHAIN.deploy("QuietBeacon");
        CHAIN.send(beacon, "point(address)", CHAIN.deploy("Edition", "(bytes1)", Bytes.utf8("1")));
        CHAIN.send(proxy, "useBeacon(address)", beacon);
        LINTEL.level(CHAIN).awaitHit(new Site(CHAIN.id, proxy), "/page", "1");

        CHAIN.send(
                beacon,
                "point(address)",
                CHAIN.deploy("Mirror", "(bytes32)", Bytes.wrap(Arrays.copyOf("manual".getBytes(UTF_8), 32))));
        LINTEL.level(CHAIN).get(new Site(CHAIN.id, proxy), "/page");

        stories.stateEvents(new Site(CHAIN.id, proxy), 1);
        assertThat(LINTEL.get(new Site(CHAIN.id, proxy), "/page").text()).isEqualTo("/page");
    }

    @ParameterizedTest
    @ValueSource(strings = {Pages.EVENTS, "Cache-Control: max-age=3600", "X-Plain: yes"})
    void aReloadGetsThePresentStateEvenBeforeTheFollowerHasSeenIt(String terms) {
        pages.set("/", "old", terms);
        LINTEL.level(CHAIN).awaitHit(site, "/", "old");
        IntStream.range(0, 3).forEach(i -> LINTEL.get(site, "/", "Cache-Control: max-age=0"));

        pages.set("/", "new", terms);

        assertThat(LINTEL.get(site, "/", RELOAD)).hasToString("200 lintel; fwd=request 'new'");
        LINTEL.awaitHit(site, "/", "new");
    }

    @Test
    void withAuditsOffOnlyAReloadFindsAChangeAndReloadsCountAsFills() {
        try (Lintel gateway = new Lintel(
                        "--rpc",
                        "31337=" + CHAIN.url(),
                        "LINTEL_CACHE_AUDITS=false",
                        "LINTEL_LIMITS_FILL_RATE=1",
                        "LINTEL_LIMITS_FILL_BURST=30")
                .ready()) {
            gateway.level(CHAIN).awaitHit(site, "/", "old");
            pages.set("/", "new", Pages.EVENTS);
            for (int block = 0; block < 4; block++) {
                CHAIN.mine(1);
                assertThat(gateway.level(CHAIN).get(site, "/")).hasToString("200 lintel; hit 'old'");
            }
            assertThat(gateway.metric("lintel_rpc_calls_seconds_count", "role=\"audit\""))
                    .isZero();

            assertThat(gateway.get(site, "/", RELOAD).text()).isEqualTo("new");
            assertThat(gateway.get(site, "/").text()).isEqualTo("new");
            assertThat(new StateStories(CHAIN, gateway).stateEvents(site, 1)).hasSize(1);

            Rig.eventually()
                    .pollInterval(Duration.ofMillis(1))
                    .until(() -> gateway.get(site, "/", RELOAD).status() == 429);
            assertThat(gateway.get(site, "/")).matches(Reply::isHit);
        }
    }
}
