package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Stage;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pages without events are tied to the state that they read. */
class StateTest {
    private static final String NUMBER = "?returns=(uint256)";

    private final StateStories stories = new StateStories(CHAIN, LINTEL);
    private final Site gauge = site(CHAIN.deploy("Gauge"));
    private final Address stranger = Address.ofWord(gauge.contract().bytes().keccak());

    @Test
    void aViewOfAFlatDirectoryCostsTwoCallsAfterAnUnrelatedBlock() {
        stories.aViewOfAFlatDirectoryCostsTwoCallsAfterAnUnrelatedBlock();
    }

    @Test
    void aPageLastsUntilTheStorageOfAContractOnItsWayChanges() {
        Address tally = tally();
        stories.isReusedUntil(gauge, "/countOf/" + tally + NUMBER, () -> CHAIN.send(tally, "increment()"));

        JsonNode cache = stories.inspect(gauge, "/countOf/" + tally + NUMBER);
        assertThat(cache.get("reuse").asText()).isEqualTo("until-state-changes");
        assertThat(cache.get("readSet").findValuesAsText("account"))
                .containsExactlyInAnyOrder(gauge.contract().hex(), tally.hex());
    }

    @Test
    void orTheStorageOfAProxy() {
        Site proxy = site(CHAIN.deploy("BeaconProxy"));
        Address beacon = CHAIN.deploy("Beacon");
        CHAIN.send(beacon, "upgradeTo(address)", CHAIN.deploy("Tally"));
        CHAIN.send(proxy.contract(), "useBeacon(address)", beacon);
        CHAIN.send(proxy.contract(), "increment()");

        stories.isReusedUntil(proxy, "/count" + NUMBER, () -> CHAIN.send(proxy.contract(), "increment()"));
    }

    @Test
    void orABalance() {
        stories.isReusedUntil(site(CHAIN.deploy("Scales")), "/balanceOf/" + stranger + NUMBER, () -> pay(stranger));
    }

    @Test
    void orTheBalanceOfTheSenderWhichNoAccessListNames() {
        Site scales = site(CHAIN.deploy("Scales"));
        stories.isReusedUntil(scales, "/mine" + NUMBER + "&_from=" + stranger, () -> pay(stranger));

        for (String target : List.of("/mine" + NUMBER, "/balanceOf/" + Address.ZERO + NUMBER)) {
            gateway().get(scales, target);
            CHAIN.mine(1);
            String before = gateway().get(scales, target).text();
            pay(Address.ZERO);
            assertThat(gateway().get(scales, target).text()).as(target).isNotEqualTo(before);
        }
    }

    @Test
    void orCodeThatAppears() {
        stories.isReusedUntil(gauge, "/sizeOf/" + stranger + NUMBER, () -> setCode(stranger, "0x00"));
    }

    @Test
    void orADelegation() {
        delegate(stranger, digit(1));
        stories.isReusedUntil(gauge, "/digitOf/" + stranger + NUMBER, () -> delegate(stranger, digit(2)));
        stories.isReusedUntil(site(stranger), "/digit" + NUMBER, () -> delegate(stranger, digit(3)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"itself", "a contract that it calls", "a delegate", "a contract that it makes"})
    void aPageThatMayDependOnItsBlockLastsOneBlock(String through) {
        Address culprit = CHAIN.deploy(through.endsWith("makes") ? "CalendarMaker" : "Calendar");
        delegate(stranger, culprit);
        Site site = through.endsWith("calls") ? gauge : site(through.endsWith("delegate") ? stranger : culprit);
        String target = (through.endsWith("calls") ? "/digitOf/" + culprit : "/digit") + NUMBER;

        stories.readAtTwoBlocks(site, target);
        stories.unrelatedBlock();

        assertThat(LINTEL.get(site, target)).hasToString("200 lintel; fwd=stale '[\"0x0\"]'");
        assertThat(stories.inspect(site, target).get("why").asText()).contains("lasts one block", culprit.hex());
    }

    @Test
    void aPageWithANameAmongItsArgumentsLastsOneBlock() {
        String name = gauge.contract().hex().substring(2, 12) + ".eth";
        CHAIN.send(
                Stage.ENS,
                "register(bytes32,address,string,address)",
                DomainName.parse(name).node(),
                stranger,
                "",
                Address.ZERO);

        assertThat(stories.readAtTwoBlocks(gauge, "/sizeOf/" + name + NUMBER).status())
                .isEqualTo(200);

        assertThat(stories.inspect(gauge, "/sizeOf/" + name + NUMBER)
                        .get("obstacle")
                        .asText())
                .isEqualTo("more-than-state");
    }

    @Test
    void aReorgThatUndoesAChangeShowsTheOldPageAgain() {
        Site tally = site(tally());
        stories.readAtTwoBlocks(tally, "/count" + NUMBER);
        Runnable reorg = CHAIN.bookmark();
        CHAIN.send(tally.contract(), "increment()");
        assertThat(stories.readAtTwoBlocks(tally, "/count" + NUMBER)).hasToString("200 lintel; hit '[\"0x2\"]'");

        reorg.run();
        CHAIN.mine(3);

        assertThat(gateway().get(tally, "/count" + NUMBER).text()).isEqualTo("[\"0x1\"]");
    }

    @Test
    void aPageThatChangesAtEveryBlockSoonCostsOneCallForEach() {
        Site tally = site(tally());
        LongSupplier round = () -> {
            CHAIN.send(tally.contract(), "increment()");
            long before = Stage.PROXY.callsTo(tally.contract());
            gateway().get(tally, "/count" + NUMBER);
            return Stage.PROXY.callsTo(tally.contract()) - before;
        };

        assertThat(LongStream.generate(round).limit(12).boxed().toList()).endsWith(1L, 1L);
        stories.unrelatedBlock();
        stories.isReusedUntil(tally, "/count" + NUMBER, () -> CHAIN.send(tally.contract(), "increment()"));
    }

    @ParameterizedTest
    @ValueSource(strings = {Pages.EVENTS, "Cache-Control: max-age=3600", "X-Plain: yes"})
    void aBodyThatALaterChunkCutsShortLastsOneBlock(String terms) {
        Pages pages = Pages.deploy(CHAIN).set("/", "start", terms, "web3-next-chunk: /rest");

        Reply cut = stories.readAtTwoBlocks(pages.site(), "/");
        assertThat(List.of(cut.toString(), cut.header("Cache-Control")))
                .containsExactly("200 lintel; fwd=stale 'start'", "no-cache");
        assertThat(stories.inspect(pages.site(), "/").get("why").asText()).contains("cut short");

        pages.set("/rest", " and end");
        assertThat(gateway().get(pages.site(), "/").text()).isEqualTo("start and end");
    }

    @Test
    void anEventClearsAFileWithAQuestionMarkInItsName() {
        Pages pages = Pages.deploy(CHAIN).set("/q?x.txt", "old", Pages.EVENTS);
        assertThat(gateway().get(pages.site(), "/q%3Fx.txt").text()).isEqualTo("old");

        pages.put("/q?x.txt", "new", Pages.EVENTS);

        assertThat(gateway().get(pages.site(), "/q%3Fx.txt").text()).isEqualTo("new");
    }

    private static Address tally() {
        Address tally = CHAIN.deploy("Tally");
        CHAIN.send(tally, "increment()");
        return tally;
    }

    private static Address digit(int value) {
        return CHAIN.deploy("Digit", "(uint256)", BigInteger.valueOf(value));
    }

    private static void pay(Address account) {
        CHAIN.send(new DevChain.Tx(DevChain.OWNER, account, Bytes.EMPTY, BigInteger.TEN));
    }

    private static void delegate(Address account, Address to) {
        setCode(account, "0xef0100" + to.hex().substring(2));
    }

    /** anvil changes the state of the block that it has, so the gateway is first let past an empty one that no page was read at. */
    private static void setCode(Address account, String code) {
        CHAIN.mine(1);
        CHAIN.rpc("anvil_setCode", account, code);
        CHAIN.mine(1);
    }

    private static Site site(Address contract) {
        return new Site(CHAIN.id, contract);
    }

    @Test
    void aReloadLooksItsNameUpAgain() {
        Pages pages = Pages.deploy(CHAIN).set("/", "old", Pages.EVENTS);
        String name = pages.address().hex().substring(2, 12) + ".eth";
        Consumer<Pages> point = to -> CHAIN.send(
                Stage.ENS,
                "register(bytes32,address,string,address)",
                DomainName.parse(name).node(),
                to.address(),
                "",
                Address.ZERO);
        point.accept(pages);
        assertThat(LINTEL.level(CHAIN).get(name + ".31337.localhost", "/").text())
                .isEqualTo("old");

        point.accept(Pages.deploy(CHAIN).set("/", "moved", Pages.EVENTS));

        assertThat(LINTEL.level(CHAIN)
                        .get(name + ".31337.localhost", "/", "Cache-Control: no-cache")
                        .text())
                .isEqualTo("moved");
    }
}
