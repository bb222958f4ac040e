package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.Sponsor;
import dev.lintel.tests.rig.Stage;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SponsorTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final Sponsor SPONSOR = Sponsor.on(CHAIN);
    private static final WttpSite SITE = WttpSite.deploy(ESP);
    private static final WttpSite POOR = WttpSite.deploy(ESP);
    private static final SiteAuthor OWNER = SiteAuthor.on(CHAIN).write("/index.html", "first");
    private static final Site OWN = SiteAuthor.siteOf(OWNER.create());
    private static final Lintel LINTEL = new Lintel(
                    "--rpc=31337=" + CHAIN.url(),
                    "--allow-private-targets",
                    SPONSOR.key(),
                    SPONSOR.option(SITE.address(), Sponsor.PLENTY),
                    SPONSOR.option(OWN.contract(), Sponsor.PLENTY),
                    SPONSOR.option(POOR.address(), BigInteger.valueOf(1000)))
            .ready();
    private static final SponsorStories STORIES = new SponsorStories(CHAIN, SPONSOR, LINTEL);

    private final Runnable audit = SPONSOR.audit(LINTEL);

    @AfterEach
    void theBooksAreRight() {
        audit.run();
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        CHAIN.close();
    }

    @Test
    void viemSignsAFileOfSeveralOperations() {
        STORIES.viemSignsAFileOfSeveralOperations(SITE);
    }

    @Test
    void aSiteOfOurOwnIsWrittenByTheCommandAndByTheApi() {
        STORIES.theCommandPublishesWithNoCoinAndTheDelegationCanBeRemoved(OWNER, OWN);
        Wallet owner = OWNER.wallet();
        BigInteger before = CHAIN.balance(owner.address());

        Wallet.await(
                LINTEL,
                owner.post(
                        LINTEL,
                        "jobs",
                        Sponsor.signWithViem(
                                owner,
                                owner.prepare(
                                        LINTEL,
                                        "site.activate",
                                        "sponsored",
                                        true,
                                        "site",
                                        OWN.contract(),
                                        "release",
                                        2))),
                "mined");

        assertThat(LINTEL.get(OWN, "/").text()).isEqualTo("sponsored");
        assertThat(CHAIN.balance(owner.address())).isEqualTo(before);
    }

    @Test
    void theAuthorIsToldOfARoyaltyAndPaysIt() {
        Bytes known = Bytes.utf8("someone else's bytes");
        ESP.register(known, CHAIN.account(3));
        SiteAuthor author = STORIES.authorWithNoCoin().write("/known.txt", known);
        Address account = author.wallet().address();
        SITE.grant(WttpSite.ADMIN, account);
        String[] publish = {"publish", author.dir().toString(), SITE.url(), STORIES.via()};
        author.start(publish).assertExplains(1, "owes a royalty");
        BigInteger funds = BigInteger.TEN.pow(15);
        CHAIN.fund(account, funds);
        JsonNode plan = author.wallet()
                .prepare(
                        LINTEL,
                        "wttp.put",
                        "sponsored",
                        true,
                        "site",
                        SITE.address(),
                        "path",
                        "/known.txt",
                        "body",
                        known)
                .json();

        assertThat(author.run(publish)).contains("come from your own account");

        BigInteger royalty = new BigInteger(plan.at("/cost/total").asText());
        assertThat(plan.get("warnings").toString()).contains("Royalties of " + royalty + " wei");
        assertThat(funds.subtract(CHAIN.balance(account))).isPositive().isEqualTo(royalty);
        assertThat(LINTEL.get(SITE.host(), "/known.txt").body()).isEqualTo(known);
    }

    @Test
    void itPaysOnlyForWhatAListedSiteLetsTheAccountDo() {
        Wallet author = SPONSOR.authorAt(SITE);
        Wallet stranger = Wallet.withNoCoin(CHAIN);
        WttpSite unlisted = WttpSite.deploy(ESP, author.address());
        long nonce = SPONSOR.wallet().nonce();
        Bytes write = Sponsor.createRole("a");

        submit(author, Sponsor.sign(author, unlisted.address(), write))
                .assertProblem(403, "does not sponsor writes to");
        submit(stranger, Sponsor.sign(stranger, SITE.address(), write)).assertProblem(403, "needs the role");
        submit(
                        stranger,
                        Sponsor.sign(
                                stranger,
                                SITE.address(),
                                SiteCalls.RENOUNCE_ROLE.encode(WttpSite.ADMIN, stranger.address())))
                .assertProblem(403, "need a right there");
        submit(author, Sponsor.sign(author, SITE.address(), write, SiteCalls.get("/")))
                .assertProblem(403, "need a right there");
        submit(author, Sponsor.sign(author, SITE.address(), SiteCalls.delete("/none")))
                .assertProblem(404, "userOperations[0] would fail");
        author.prepare(LINTEL, "esp.register", "sponsored", true, "body", write).assertProblem(400, "registry");
        Wallet poor = SPONSOR.authorAt(POOR);
        Reply over = submit(poor, Sponsor.sign(poor, POOR.address(), write));
        over.assertProblem(
                402, "renews at " + SPONSOR.books(LINTEL).get("renewsAt").asText());
        assertThat(Long.parseLong(over.header("Retry-After"))).isBetween(1L, 86_400L);
        poor.prepare(LINTEL, "wttp.createRole", "sponsored", true, "site", POOR.address(), "role", "A")
                .assertProblem(402, "1000 left of its 1000 a day");
        assertThat(SPONSOR.wallet().nonce()).isEqualTo(nonce);
    }

    @Test
    void aWrongOperationIsRefusedByName() {
        Wallet author = SPONSOR.authorAt(SITE);
        Wallet other = Wallet.withNoCoin(CHAIN);
        ObjectNode good = Sponsor.sign(author, SITE.address(), Sponsor.createRole("a"), Sponsor.createRole("b"));
        BiFunction<String, String, Reply> with = (member, value) -> {
            ObjectNode job = good.deepCopy();
            ((ObjectNode) job.at("/userOperations/1")).put(member, value);
            return submit(author, job);
        };

        with.apply("nonce", "0x2").assertProblem(400, "userOperations[1] is not signed by its sender");
        with.apply("signature", "0x00").assertProblem(400, "is not signed by its sender");
        with.apply("gasFees", Bytes.word(BigInteger.ONE).hex()).assertProblem(400, "must be zero");
        with.apply("paymasterAndData", other.address().hex()).assertProblem(400, "must be 0x");
        with.apply("callData", "0x34fcd5be").assertProblem(400, "not one call of execute");
        with.apply("accountGasLimits", "0x" + "ff".repeat(32)).assertProblem(400, "out of range");
        with.apply("sender", "me").assertProblem(400, "In userOperations[1]: The field sender");
        submit(author, good.deepCopy().without("authorization")).assertProblem(400, "has not delegated");
        submit(author, good.deepCopy().set("authorization", Sponsor.authorization(author, CHAIN.id, SITE.address())))
                .assertProblem(400, "has not delegated");
        submit(author, good.deepCopy().set("authorization", Sponsor.authorization(other, CHAIN.id, EntryPoint.ACCOUNT)))
                .assertProblem(400, "its sender did not sign");
        submit(
                        author,
                        good.deepCopy()
                                .set("authorization", Sponsor.authorization(author, ChainId.of(1), EntryPoint.ACCOUNT)))
                .assertProblem(400, "not for chain 31337 alone");
        ObjectNode late = good.deepCopy();
        ((ArrayNode) late.get("userOperations")).remove(0);
        submit(author, late).assertProblem(409, "next at the entry point is 0");
    }

    @Test
    void noDelegationIsMadeOrReplacedOnAGatewaysWord() {
        SiteAuthor author = STORIES.authorWithNoCoin().write("/kept.txt", "kept");
        Wallet wallet = author.wallet();
        SITE.grant(WttpSite.ADMIN, wallet.address());
        BiFunction<String, String, Child> publish =
                (via, option) -> author.start("publish", author.dir().toString(), SITE.url(), via, option);
        String honest = SPONSOR.books(LINTEL).toString();
        String terms = "/v1/relay/31337/sponsor";
        try (Receiver liar = new Receiver()) {
            String via = "--via=" + liar.url("");
            liar.answer(
                    terms,
                    response -> response.end(honest.replace(
                            EntryPoint.ACCOUNT.hex(), SITE.address().hex())));
            publish.apply(via, "--yes").assertExplains(1, "nothing was signed");
            assertThat(liar.requests).hasSize(1);

            String job = "job_" + "0".repeat(64);
            String mined = CHAIN.send(new DevChain.Tx(DevChain.OWNER, DevChain.OWNER, Bytes.EMPTY, BigInteger.ZERO))
                    .get("transactionHash")
                    .asText();
            liar.answer(terms, response -> response.end(honest));
            Stream.of("/v1/relay/31337/jobs", "/v1/relay/31337/jobs/" + job)
                    .forEach(path -> liar.answer(
                            path,
                            response -> response.end(
                                    "{\"id\":\"%s\",\"status\":\"mined\",\"transactions\":[{\"transactionHash\":\"%s\"}]}"
                                            .formatted(job, mined))));
            publish.apply(via, "--yes").assertExplains(1, "your node does not show");
        }

        CHAIN.rpc(
                "anvil_setCode",
                wallet.address(),
                "0xef0100" + ESP.storage().hex().substring(2));
        publish.apply(STORIES.via(), "--yes").assertExplains(1, "--replace-delegation");
        wallet.prepare(LINTEL, "wttp.createRole", "sponsored", true, "site", SITE.address(), "role", "A")
                .assertProblem(409, "replaceDelegation");
        assertThat(publish.apply(STORIES.via(), "--replace-delegation").exitCode())
                .isZero();
        assertThat(LINTEL.get(SITE.host(), "/kept.txt").text()).isEqualTo("kept");
    }

    @Test
    void theOperatorSeesTheBooksAndNoOneSeesTheKey() throws IOException {
        Wallet author = SPONSOR.authorAt(SITE);
        try (Receiver receiver = new Receiver()) {
            Hook hook = Hook.create(
                    LINTEL, receiver.url("/"), "'types':['relay.updated'],'publisher':'" + author.address() + "'");
            JsonNode job = Wallet.await(
                    LINTEL, submit(author, Sponsor.sign(author, SITE.address(), Sponsor.createRole("seen"))), "mined");
            Receiver.Request notice = receiver.await("/", 1).get(0);
            assertThat(List.of(notice.data("status"), notice.data("contract"), notice.data("transactionHash")))
                    .containsExactly(
                            "mined",
                            SITE.address().hex(),
                            job.at("/transactions/0/transactionHash").asText());
            hook.call("DELETE", "", null);
        }
        audit.run();
        BigInteger spent = SPONSOR.figure(LINTEL, SITE.address(), "spent");
        BigInteger balance = CHAIN.balance(SPONSOR.wallet().address());

        Rig.eventually()
                .untilAsserted(() -> assertThat(List.of(
                                LINTEL.metric("lintel_sponsor_balance_wei"),
                                LINTEL.metric(
                                        "lintel_sponsor_spent_wei",
                                        SITE.address().hex())))
                        .containsExactly(balance.doubleValue(), spent.doubleValue()));
        String key = SPONSOR.wallet().key().substring(2);
        assertThat(LINTEL.log()).doesNotContain(key);
        assertThat(Stream.concat(
                        Stream.of(LINTEL.process().handle()),
                        LINTEL.process().handle().descendants()))
                .noneMatch(process -> process.info().commandLine().orElse("").contains(key));
        try (Stream<Path> files = Files.walk(LINTEL.dataDir)) {
            assertThat(files.filter(file -> file.toString().matches(".*[.](aof|log)")))
                    .isNotEmpty()
                    .noneMatch(file -> Rig.unchecked(() -> Files.readString(file, StandardCharsets.ISO_8859_1))
                            .contains(key));
        }
        assertThat(Browser.run("browse-sponsor.js", List.of("http://localhost:" + LINTEL.port, Browser.screenshots()))
                        .get("titles")
                        .valueStream()
                        .map(JsonNode::asText))
                .contains(SPONSOR.wallet().address().hex(), balance + " wei", spent + " wei");
    }

    @Test
    void aWrongSettingIsExplained() {
        String rpc = "--rpc=31337=" + CHAIN.url();
        String option = SPONSOR.option(SITE.address(), BigInteger.ONE);
        Lintel.command(Map.of(), List.of("serve", rpc, option)).assertExplains(2, "set LINTEL_SPONSOR_KEY");
        Lintel.command(Map.of("LINTEL_SPONSOR_KEY", Stage.KEY), List.of("serve", rpc, option))
                .assertExplains(2, "is not a private key");
        Lintel.command(Map.of(), List.of("serve", rpc, option + ".5")).assertExplains(2, "a whole number of wei");
    }

    private static Reply submit(Wallet author, JsonNode job) {
        return author.post(LINTEL, "jobs", job);
    }
}
