package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.BASE;
import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.PROXY;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CachingTest {
    private final Pages pages = Pages.deploy(CHAIN);
    private final Site site = pages.site();

    @AfterEach
    void behave() {
        PROXY.behave();
    }

    @Test
    void aHitWaitsForNoCallAndATransactionChangesThePage() {
        pages.put("/", "one", Pages.EVENTS);
        assertThat(gateway().get(site, "/").isHit()).isFalse();
        Promise<Void> release =
                PROXY.hold(call -> call.toString().contains(pages.address().hex()));

        CHAIN.mine(3);
        assertThat(gateway().get(site, "/"))
                .as("while no call to the site is answered")
                .matches(Reply::isHit);
        release.complete();

        pages.put("/", "two", Pages.EVENTS);

        assertThat(gateway().get(site, "/")).hasToString("200 lintel; fwd=stale 'two'");
        assertThat(LINTEL.get(site, "/")).hasToString("200 lintel; hit 'two'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /a           | /a /a?x=1&y=2 /a?y=2&x=1 /a?x=1
            /a?y=2&x=1   | /a?x=1&y=2 /a?y=2&x=1
            /a?x=*       | /a?x=1
            /*/c         | /b/c
            /*           | /a /a?x=1&y=2 /a?y=2&x=1 /a?x=1 /my%20file
            /my file     | /my%20file
            /a*          | ''
            *            | / /a /a?x=1&y=2 /a?y=2&x=1 /a?x=1 /b/c /my%20file
            """)
    void anEventClearsWhatItNamesAndNothingElse(String path, String cleared) {
        List<String> targets = List.of("/", "/a", "/a?x=1&y=2", "/a?y=2&x=1", "/a?x=1", "/b/c", "/my%20file");
        Stream.of("/", "/a", "/b/c", "/my file").forEach(page -> pages.set(page, "page", Pages.EVENTS));
        Pages neighbour = Pages.deploy(CHAIN).set("/a", "page", Pages.EVENTS);
        gateway().get(neighbour.site(), "/a");
        targets.forEach(target -> LINTEL.get(site, target));

        pages.clear(path);
        gateway();

        assertThat(targets.stream()
                        .filter(target -> !LINTEL.get(site, target).isHit())
                        .collect(joining(" ")))
                .isEqualTo(cleared);
        assertThat(targets).allMatch(target -> LINTEL.get(site, target).isHit());
        assertThat(LINTEL.get(neighbour.site(), "/a")).matches(Reply::isHit);
    }

    @Test
    void aPageIsClearedByTheOtherPathsAndContractsThatItNames() {
        Pages other = Pages.deploy(CHAIN);
        pages.set(
                "/page",
                "page",
                "Cache-Control: evm-events=\"/part " + other.address() + "/data/1 " + other.address()
                        + "\" max-age=60");
        assertThat(gateway().get(site, "/page").header("Surrogate-Key")).contains("site-31337-" + other.address());

        assertThat(isHitAfter(() -> other.clear("/part"), "/page")).isTrue();
        assertThat(isHitAfter(() -> pages.clear("/part"), "/page")).isFalse();
        assertThat(isHitAfter(() -> other.clear("/data/*"), "/page")).isFalse();
        assertThat(isHitAfter(() -> other.clear("/page"), "/page")).isFalse();
    }

    @Test
    void aPageWithNoHeadersCostsOneCallForEachBlock() {
        Site plain = new Site(CHAIN.id, CHAIN.deploy("Plain"));
        gateway().get(plain, "/count?returns=(uint256)");
        long calls = PROXY.callsTo(plain.contract());

        CHAIN.send(plain.contract(), "increment()");

        assertThat(gateway().get(plain, "/count?returns=(uint256)").text()).isEqualTo("[\"0x1\"]");
        assertThat(LINTEL.get(plain, "/count?returns=(uint256)")).matches(Reply::isHit);
        assertThat(PROXY.callsTo(plain.contract())).isEqualTo(calls + 1);
    }

    @Test
    void aNotFoundLastsOnlyUntilTheNextBlock() {
        assertThat(gateway().get(site, "/new").status()).isEqualTo(404);
        assertThat(LINTEL.get(site, "/new")).matches(Reply::isHit);

        pages.set("/new", "made with no event", Pages.EVENTS);

        assertThat(gateway().get(site, "/new").text()).isEqualTo("made with no event");
    }

    @Test
    void aLifetimeOutlastsBlocksAndThenEnds() {
        pages.set("/long", "one", "Cache-Control: max-age=3600", "Age: 100")
                .set("/short", "one", "Cache-Control: max-age=1");
        gateway().get(site, "/long");
        LINTEL.get(site, "/short");

        pages.set("/long", "two").set("/short", "two");

        LINTEL.awaitHit(site, "/short", "two");
        Reply kept = gateway().get(site, "/long");
        assertThat(kept).hasToString("200 lintel; hit 'one'");
        assertThat(Long.parseLong(kept.header("Age"))).isGreaterThan(100);
    }

    @Test
    void noStoreIsNeverAHit() {
        pages.set("/", "page", "Cache-Control: no-store");
        gateway().get(site, "/");

        assertThat(LINTEL.get(site, "/").isHit()).isFalse();
    }

    @Test
    void aPageDoesNotOutliveTheContractsBeginningToFail() {
        pages.set("/", "page", Pages.EVENTS);
        gateway().get(site, "/");

        pages.put("/", "page", Pages.EVENTS, "web3-next-chunk: /revert");

        assertThat(List.of(
                        gateway().get(site, "/").status(), LINTEL.get(site, "/").status()))
                .containsOnly(400);
    }

    @Test
    void aChunkOnAnotherContractIsWatchedOrElseReadInEachBlock() {
        Pages other = Pages.deploy(CHAIN).set("/told", "b", Pages.EVENTS).set("/silent", "b");
        Stream.of("/told", "/silent")
                .forEach(path -> pages.set(path, "a", Pages.EVENTS, "web3-next-chunk: web3://" + other.site() + path));
        gateway().get(site, "/told");
        assertThat(isHitAfter(() -> CHAIN.mine(1), "/told")).isTrue();
        LINTEL.get(site, "/silent");

        other.put("/told", "c", Pages.EVENTS);
        other.set("/silent", "c");

        assertThat(List.of(
                        gateway().get(site, "/told").text(),
                        LINTEL.get(site, "/silent").text()))
                .containsOnly("ac");
    }

    @Test
    void aChunkOnAnotherChainIsNeverStale() {
        Pages far =
                Pages.deploy(BASE).set("/dir/b", "b", "web3-next-chunk: ../c").set("/c", "c");
        pages.set("/", "a", Pages.EVENTS, "web3-next-chunk: web3://" + far.site() + "/dir/b");
        assertThat(gateway().get(site, "/").text()).isEqualTo("abc");

        far.set("/c", "d");

        assertThat(LINTEL.get(site, "/").text()).isEqualTo("abd");
    }

    @Test
    void aFillThatAnEventOvertakesIsWholeButNotKept() {
        pages.set("/", "old ", Pages.EVENTS, "web3-next-chunk: /tail").set("/tail", "old");
        gateway();
        Predicate<ObjectNode> tail = RpcProxy.asking(pages.address(), "tail");
        Promise<Void> release = PROXY.hold(tail);
        Future<Reply> slow = LINTEL.request("GET", Lintel.hostOf(site), "/");
        Rig.eventually().until(() -> PROXY.count(tail) == 1);

        pages.set("/tail", "new").put("/", "new ", Pages.EVENTS, "web3-next-chunk: /tail");
        gateway();
        release.complete();

        assertThat(Rig.join(slow).text()).isEqualTo("old old");
        assertThat(LINTEL.get(site, "/").text()).isEqualTo("new new");
    }

    @Test
    void twoHundredIdenticalMissesCostAtMostThreeCalls() {
        pages.set("/", "page", Pages.EVENTS);
        gateway();
        Promise<Void> release =
                PROXY.hold(call -> call.toString().contains(pages.address().hex()));

        List<Future<Reply>> replies = Stream.generate(() -> LINTEL.request("GET", Lintel.hostOf(site), "/"))
                .limit(200)
                .toList();
        Rig.eventually().until(() -> PROXY.callsTo(pages.address()) > 0);
        release.complete();

        assertThat(replies.stream().map(reply -> Rig.join(reply).text())).containsOnly("page");
        assertThat(PROXY.callsTo(pages.address()))
                .isLessThanOrEqualTo(3L * LINTEL.instances().size());
    }

    @Test
    void anUpgradeClearsAProxysPagesAndItsMode() {
        Site proxy = new Site(CHAIN.id, CHAIN.deploy("Proxy"));
        CHAIN.send(proxy.contract(), "upgradeTo(address)", edition("1"));
        gateway().awaitHit(proxy, "/page", "1");

        CHAIN.send(
                proxy.contract(),
                "upgradeTo(address)",
                CHAIN.deploy("Mirror", "(bytes32)", Bytes.wrap(Arrays.copyOf("manual".getBytes(UTF_8), 32))));

        assertThat(gateway().get(proxy, "/page").text()).isEqualTo("/page");
    }

    @Test
    void anUpgradeOfABeaconClearsTheProxiesBehindIt() {
        Address beacon = CHAIN.deploy("Beacon");
        Site proxy = new Site(CHAIN.id, CHAIN.deploy("BeaconProxy"));
        CHAIN.send(beacon, "upgradeTo(address)", edition("1"));
        CHAIN.send(proxy.contract(), "useBeacon(address)", beacon);
        gateway().awaitHit(proxy, "/", "1");

        CHAIN.send(beacon, "upgradeTo(address)", edition("2"));

        assertThat(gateway().get(proxy, "/").text()).isEqualTo("2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"empty", "reverted", "failed"})
    void aFalseAnswerAboutTheModeIsNotRemembered(String lie) {
        Site manual = new Site(
                CHAIN.id, CHAIN.deploy("Mirror", "(bytes32)", Bytes.wrap(Arrays.copyOf("manual".getBytes(UTF_8), 32))));
        gateway();
        PROXY.meddle(
                call -> call.at("/params/0/data").asText().equals("0xdd473fae"),
                (call, node) -> lie.equals("empty")
                        ? RpcProxy.result(call, "0x")
                        : RpcProxy.error(call, -32000, lie.equals("reverted") ? "execution reverted" : "oops"));
        assertThat(LINTEL.get(manual, "/").text()).isNotEqualTo("/");

        PROXY.behave();

        assertThat(LINTEL.get(manual, "/").text()).isEqualTo("/");
    }

    @Test
    void anEventTooLargeForKafkaClearsTheWholeSite() {
        pages.set("/", "page", Pages.EVENTS);
        gateway().get(site, "/");

        assertThat(isHitAfter(() -> pages.clear("/" + "x".repeat(400_000)), "/"))
                .isFalse();
    }

    private boolean isHitAfter(Runnable change, String target) {
        assertThat(LINTEL.get(site, target)).matches(Reply::isHit);
        change.run();
        return gateway().get(site, target).isHit();
    }

    private static Address edition(String mark) {
        return CHAIN.deploy("Edition", "(bytes1)", Bytes.utf8(mark));
    }
}
