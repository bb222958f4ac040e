package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Geth;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.Sponsor;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole product on a real node. */
@Alongside
class GethTest {
    private static Geth chain;
    private static Esp esp;

    @BeforeAll
    static void start() {
        Geth.assumeInstalled();
        chain = new Geth();
        esp = Esp.deploy(chain);
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(chain).ifPresent(Geth::close);
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "ws"})
    void sitesAreServedInvalidatedWrittenAndPaidForAndOutliveThePruningOfTheirState(String scheme) throws IOException {
        String rpc = "--rpc=1337=" + scheme + "://127.0.0.1:" + chain.port;
        Pages pages = Pages.deploy(chain).set("/", "old", Pages.EVENTS).set("/kept", "kept", Pages.EVENTS);
        Wallet owner = Wallet.on(chain);
        WttpSite site = WttpSite.deploy(esp, owner.address());
        Bytes data = Bytes.utf8("paid for over " + scheme);
        esp.register(data, owner.address());
        try (Receiver receiver = new Receiver();
                Lintel gateway = new Lintel(rpc, "--esp=1337=" + esp.registry(), "--allow-private-targets").ready()) {
            Hook hook = Hook.create(gateway.level(chain), receiver.url("/"), "'types':['royalty.paid']");

            gateway.awaitHit(pages.site(), "/", "old");
            gateway.awaitHit(pages.site(), "/kept", "kept");
            pages.put("/", "new", Pages.EVENTS);
            gateway.awaitHit(pages.site(), "/", "new");
            Site burner = new Site(chain.id, chain.deploy("Burner"));
            gateway.level(chain).get(burner, "/burn").assertProblem(400, "reached the node's gas cap");

            owner.write(gateway, "wttp.put", "site", site.address(), "path", "/relayed", "body", Bytes.utf8(scheme));
            assertThat(gateway.get(site.host(), "/relayed").text()).isEqualTo(scheme);
            Bytes file = publish(site, owner, rpc);
            assertThat(gateway.level(chain).get(site.host(), "/file.bin").body())
                    .isEqualTo(file);

            String live = esp.pay(data);
            hook.awaitDeliveries("delivered");

            gateway.process().kill();
            String whileDown = esp.pay(data);
            long pruned = chain.head();
            pages.put("/", "newer", Pages.EVENTS);
            chain.mine(Geth.STATES_KEPT + 2);
            gateway.start().ready().level(chain);
            hook.awaitDeliveries("delivered", "delivered");
            String later = esp.pay(data);
            hook.awaitDeliveries("delivered", "delivered", "delivered");

            assertThat(receiver.at("/").stream()
                            .map(it -> it.data("transactionHash") + " " + it.data("attribution"))
                            .distinct())
                    .containsExactly(live + " exact", whileDown + " last-known", later + " exact");
            JsonNode ledger = gateway.api(esp.ledgerOf(owner.address())).json();
            assertThat(ledger.get("earned")).isEqualTo(ledger.get("balance"));
            assertThat(ledger.at("/history/fromBlock").asLong()).isEqualTo(2);
            assertThat(gateway.get(pages.site(), "/").text()).isEqualTo("newer");
            assertThat(gateway.get(pages.site(), "/kept")).hasToString("200 lintel; hit 'kept'");
            gateway.get(new Site(chain.id, esp.registry()), "/owner?_blockNumber=" + pruned)
                    .assertProblem(502, "historical state");
            assertThat(gateway.log()).doesNotContain("ERROR");
        }
        assertThat(run(Map.of(), "doctor", rpc))
                .containsPattern("no +Old state")
                .containsPattern("yes +Calls by block hash")
                .containsPattern("yes +Proofs")
                .containsPattern("yes +Access lists")
                .containsPattern((scheme.equals("ws") ? "yes" : "no") + " +New blocks by WebSocket");
    }

    @Test
    void pagesAreTiedToTheirStateAndAudited() {
        try (Lintel gateway = new Lintel("--rpc=1337=" + chain.url()).ready()) {
            StateStories stories = new StateStories(chain, gateway);
            Address tally = chain.deploy("Tally");
            Address payee = Address.ofWord(tally.bytes().keccak());
            chain.send(tally, "increment()");

            stories.isReusedUntil(
                    new Site(chain.id, chain.deploy("Gauge")),
                    "/countOf/" + tally + "?returns=(uint256)",
                    () -> chain.send(tally, "increment()"));
            stories.isReusedUntil(
                    new Site(chain.id, chain.deploy("Scales")),
                    "/balanceOf/" + payee + "?returns=(uint256)",
                    () -> chain.fund(payee, BigInteger.TEN));
            stories.aViewOfAFlatDirectoryCostsTwoCallsAfterAnUnrelatedBlock();
            Stream.of(StateStories.Slip.values())
                    .forEach(slip -> stories.aChangeWithNoEventIsFound(
                            slip, List.of(StateStories.Slip.values()).indexOf(slip) % 2 == 1));
            assertThat(gateway.log()).doesNotContain("ERROR", "WARN");
        }
    }

    private static Bytes publish(WttpSite site, Wallet owner, String rpc) throws IOException {
        Bytes file = Rig.noise(owner.key().hashCode(), 20_000);
        Path folder = Rig.folder("site");
        Files.write(folder.resolve("file.bin"), file.toArray());
        assertThat(run(
                        Map.of("LINTEL_PRIVATE_KEY", owner.key()),
                        "publish",
                        folder.toString(),
                        site.url(),
                        rpc,
                        "--delete"))
                .contains("delete   '/relayed'");
        return file;
    }

    private static String run(Map<String, String> environment, String... arguments) {
        try (Child run = Lintel.command(environment, List.of(arguments))) {
            assertThat(run.exitCode()).as(() -> run.output() + run.errors()).isZero();
            return run.output();
        }
    }

    @Test
    void aViteAppIsPublishedAndWorksInABrowser() {
        try (Lintel gateway = new Lintel("--rpc=1337=" + chain.url())) {
            NewSiteTest.aViteAppWorksInABrowser(chain, gateway.ready());
        }
    }

    @Test
    void theSponsorsBalanceFallsByExactlyWhatTheBooksSay() {
        Sponsor sponsor = Sponsor.on(chain);
        WttpSite wttp = WttpSite.deploy(esp);
        SiteAuthor owner = SiteAuthor.on(chain).write("/index.html", "first");
        Site own = SiteAuthor.siteOf(owner.create());
        try (Lintel gateway = new Lintel(
                        "--rpc=1337=" + chain.url(),
                        sponsor.key(),
                        sponsor.option(wttp.address(), Sponsor.PLENTY),
                        sponsor.option(own.contract(), Sponsor.PLENTY))
                .ready()) {
            Runnable audit = sponsor.audit(gateway);
            SponsorStories stories = new SponsorStories(chain, sponsor, gateway);

            stories.viemSignsAFileOfSeveralOperations(wttp);
            stories.theCommandPublishesWithNoCoinAndTheDelegationCanBeRemoved(owner, own);

            audit.run();
            assertThat(sponsor.spent(gateway)).isPositive();
        }
    }
}
