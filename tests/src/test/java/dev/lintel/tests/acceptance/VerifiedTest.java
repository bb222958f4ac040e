package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.verify.ProofBundle;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.SiteAuthor;
import dev.lintel.tests.rig.WttpSite;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A gateway with {@code --verify}, whose node answers every call falsely and whose anchor is honest. */
class VerifiedTest {
    private static final String TRUTH = Bytes.utf8("truth").hex().substring(2);
    private static final String FALSE = Bytes.utf8("FALSE").hex().substring(2);

    /** Calls BN254's pairing, which is not known here, and then answers as a site in manual mode whose pages are empty. */
    private static final Bytes PAIRING = Bytes.fromHex("0x5f5f5f5f60085afa" + "3660041460215760205f5260405ff3"
            + "00".repeat(10) + "5b656d616e75616c60d01b5f5260205ff3");

    private static Anvil chain;
    private static RpcProxy node;
    private static Address ens;
    private static Lintel gateway;

    @BeforeAll
    static void start() {
        chain = new Anvil(31337);
        node = new RpcProxy(chain);
        ens = chain.deploy("Registry");
        gateway = new Lintel(
                        "--rpc=31337=" + node.url(),
                        "--verify",
                        "--anchor=31337=" + chain.url(),
                        "--ens=31337=" + ens,
                        "--near=mainnet=" + chain.url())
                .ready();
    }

    @AfterAll
    static void stop() {
        gateway.close();
        node.close();
        chain.close();
    }

    @BeforeEach
    void lieInCalls() {
        node.meddle(
                call -> RpcProxy.is(call, "eth_call"),
                (call, honest) -> honest.apply(call)
                        .map(reply -> (ObjectNode) Rig.json(reply.toString().replace(TRUTH, FALSE))));
    }

    @Test
    void theNameTheModeEachChunkAndARevertAreProven() {
        Pages pages = Pages.deploy(chain)
                .set("/", "truth one, ", Pages.EVENTS, "web3-next-chunk: /2", "Web3-Verified: yes")
                .set("/2", "truth two");
        register("proven.eth", pages.address());
        Site refuser = new Site(
                chain.id,
                chain.deploy(
                        "Refuser", "(bytes)", Signature.parse("Error(string)").encode("No")));
        node.calls.clear();

        assertThat(verdictOn(gateway.level(chain).get("proven.eth.31337.localhost", "/")))
                .isEqualTo("200 proof truth one, truth two");
        assertThat(Stream.generate(() -> gateway.get(pages.site(), "/")).limit(3))
                .allMatch(reply -> reply.isHit() && reply.header(Verdict.HEADER).equals("proof"));
        assertThat(verdictOn(gateway.get(refuser, "/"))).startsWith("400 proof").contains("reverted");
        assertThat(verdictOn(gateway.get("nobody.eth.31337.localhost", "/")))
                .startsWith("400 proof")
                .contains("unknown-name");
        assertThat(node.count(call -> RpcProxy.is(call, "eth_call")
                        && !call.at("/params/0/data").asText().equals("0x")))
                .isZero();
        assertThat(gateway.log()).doesNotContain("its own anchor");
    }

    @Test
    void aWttpFileAndItsRangesAreProven() {
        WttpSite site = WttpSite.deploy(Esp.deploy(chain))
                .put("/a", "first ", "second ", "third")
                .put("/b", "truth");

        assertThat(verdictOn(gateway.level(chain).get(site.host(), "/a", "Range: bytes=7-9")))
                .isEqualTo("206 proof eco");
        assertThat(node.count(call -> RpcProxy.is(call, "eth_call")
                        && call.toString()
                                .contains(Signature.parse("dataPointSize(bytes32)")
                                        .selector()
                                        .hex())))
                .isZero();
        assertThat(verdictOn(gateway.get(site.host(), "/missing"))).startsWith("404 proof");
        assertThat(verdictOn(gateway.get(site.host(), "/b")))
                .startsWith("502 null")
                .contains("corrupt-data");
    }

    @Test
    void aWrongProofIsA502AndIsCounted() {
        Pages pages = Pages.deploy(chain).set("/", "truth");
        double before = gateway.level(chain).metric("lintel_chain_oddities", "wrong-proof");
        node.meddle(
                call -> RpcProxy.is(call, "eth_getProof"),
                (call, honest) -> honest.apply(call)
                        .map(reply -> (ObjectNode) Rig.json(reply.toString().replace(TRUTH, FALSE))));

        assertThat(verdictOn(gateway.get(pages.site(), "/")))
                .startsWith("502 null")
                .contains("corrupt-data");
        assertThat(gateway.metric("lintel_chain_oddities", "wrong-proof")).isGreaterThan(before);
    }

    @Test
    void whatCannotBeVerifiedSaysWhyOrIsRefused() {
        Site site = new Site(chain.id, chain.deployCode(PAIRING));
        chain.send(
                ens,
                "setResolver(bytes32,address)",
                DomainName.parse("away.eth").node(),
                chain.deploy("OffchainResolver", "(string[])", Values.of(chain.url())));

        assertThat(verdictOn(gateway.level(chain).get("away.eth.31337.localhost", "/")))
                .contains("no; reason=\"its name is kept off the chain\"");
        assertThat(gateway.get("app.near.localhost", "/").header(Verdict.HEADER))
                .isEqualTo("no; reason=\"its chain is not an Ethereum chain\"");
        assertThat(gateway.get(site, "/").header(Verdict.HEADER)).startsWith("no; reason=\"it calls 0x8");
        gateway.api("/v1/proof?url=web3://" + site + "/").assertProblem(502, "it calls 0x8");
        get(site, "--verified-only").assertExplains(60, "it calls 0x8");
        Child allowed = get(site, "-i");
        assertThat(allowed.exitCode()).as(allowed::errors).isZero();
        assertThat(allowed.output()).contains("Web3-Verified: no; reason=");
    }

    @Test
    void aPageThatWasStoredOnTheNodesWordIsNotServedAsProven() {
        Pages pages = Pages.deploy(chain).set("/", "truth", Pages.EVENTS);
        Site unverifiable = new Site(chain.id, chain.deployCode(PAIRING));
        Path data = Rig.folder("data");
        try (Lintel trusting = new Lintel(Rig.ROOT.resolve("lintel"), data, "--rpc=31337=" + node.url()).ready()) {
            trusting.level(chain).awaitHit(pages.site(), "/", "FALSE");
            assertThat(trusting.get(pages.site(), "/").header(Verdict.HEADER)).isNull();
            assertThat(trusting.api("/v1/proof?url=web3://" + pages.site()).text())
                    .contains(TRUTH);
            trusting.process().handle().destroy();
            trusting.process().exitCode();
        }
        try (Lintel strict = new Lintel(
                        Rig.ROOT.resolve("lintel"), data, "--rpc=31337=" + node.url(), "--verify", "--verified-only")
                .ready()) {
            assertThat(verdictOn(strict.level(chain).get(pages.site(), "/"))).isEqualTo("200 proof truth");
            strict.get(unverifiable, "/").assertProblem(502, "cannot be verified");
            assertThat(strict.log()).contains("the node of chain 31337 is its own anchor");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"honest proofs", "old proofs", "no proofs", "an old head"})
    void aNodeThatHidesAChangeCannotKeepAPageStale(String giving) {
        Pages pages = Pages.deploy(chain).set("/events", "old", Pages.EVENTS).set("/plain", "old");
        StateStories stories = new StateStories(chain, gateway);
        stories.readAtTwoBlocks(pages.site(), "/plain");
        gateway.get(pages.site(), "/events");
        stories.awaitAudit(pages.site(), "/events");
        assertThat(gateway.get(pages.site(), "/plain")).matches(Reply::isHit);
        String old = "0x" + Long.toHexString(chain.head());
        node.meddler = (call, honest) -> {
            if (RpcProxy.is(call, "eth_getProof") && giving.equals("no proofs")) {
                return RpcProxy.error(call, -32000, "busy");
            }
            if (RpcProxy.is(call, "eth_getProof") && giving.equals("old proofs")) {
                ((ArrayNode) call.get("params")).set(2, old);
            }
            if (call.at("/params/0").asText().equals("latest") && giving.equals("an old head")) {
                ((ArrayNode) call.get("params")).set(0, old);
            }
            return honest.apply(call);
        };

        pages.set("/events", "new", Pages.EVENTS).set("/plain", "new");

        String expected = giving.matches("old proofs|no proofs") ? "502 " : "200 proof new";
        assertThat(verdictOn(gateway.level(chain).get(pages.site(), "/plain"))).startsWith(expected);
        Rig.eventually()
                .until(() -> verdictOn(gateway.get(pages.site(), "/events")).startsWith(expected));
    }

    @Test
    void aNodeThatWithholdsTheProofOfANameCannotKeepItAtItsOldSite() {
        register(
                "moving.eth",
                Pages.deploy(chain)
                        .set("/", "old", "Cache-control: evm-events, stale-if-error=3600")
                        .address());
        assertThat(gateway.level(chain).get("moving.eth.31337.localhost", "/").text())
                .isEqualTo("old");
        node.meddle(
                call -> RpcProxy.is(call, "eth_getProof") && call.toString().contains(ens.hex()),
                (call, honest) -> RpcProxy.error(call, -32000, "busy"));

        register("moving.eth", Pages.deploy(chain).set("/", "new").address());

        assertThat(gateway.level(chain)
                        .get("moving.eth.31337.localhost", "/", "Cache-Control: no-cache")
                        .status())
                .isEqualTo(502);
    }

    @Test
    void aPageOutlivesItsBlockUnlessItReadsIt() {
        Site site = new Site(chain.id, chain.deploy("Almanac"));
        StateStories stories = new StateStories(chain, gateway);
        stories.readAtTwoBlocks(site, "/motto");
        stories.readAtTwoBlocks(site, "/century");
        stories.unrelatedBlock();

        assertThat(gateway.get(site, "/motto")).matches(Reply::isHit);
        assertThat(gateway.get(site, "/century")).matches(reply -> reply.status() == 200 && !reply.isHit());
        assertThat(stories.inspect(site, "/century").get("obstacle").asText()).isEqualTo("reads-block");
    }

    @Test
    void aProofIsCheckedWithNoNetwork() {
        SiteAuthor author = SiteAuthor.on(chain).write("/film.bin", Rig.noise(1, 500_000));
        Site own = SiteAuthor.siteOf(author.create());
        register("film.eth", own.contract());
        WttpSite wttp = WttpSite.deploy(Esp.deploy(chain)).put("/a", "truth ", "in two");
        Site refuser = new Site(
                chain.id,
                chain.deploy(
                        "Refuser", "(bytes)", Signature.parse("Error(string)").encode("No")));

        Child film = verify(proofOf("web3://film.eth:31337/film.bin"), chain.headHash());
        assertThat(film.exitCode()).as(film::errors).isZero();
        assertThat(film.outputBytes()).isEqualTo(Rig.noise(1, 500_000));
        assertThat(film.errors())
                .contains("web3://film.eth:31337/film.bin at block " + chain.head(), "the registry " + ens);
        verify(proofOf("web3://" + refuser + "/"), chain.headHash()).assertExplains(22, "The contract reverted");
        ObjectNode proof = proofOf(wttp.url() + "/a");
        verify(proof, Rig.noise(1, 32).hex()).assertExplains(1, "not of that block");
        verify(proof.deepCopy().put("version", 2), chain.headHash()).assertExplains(2, "version 2");
        Child changed = verify(Rig.json(proof.toString().replace(TRUTH, FALSE)), chain.headHash());
        changed.assertExplains(1, "Not proven");
        assertThat(changed.output()).isEmpty();

        try (LintelClient client = LintelClient.builder()
                .rpc(31337, "http://127.0.0.1:" + Ports.free())
                .build()) {
            Function<JsonNode, String> check = json -> Rig.unchecked(() -> client.check(
                            ProofBundle.read(Bytes.utf8(json.toString()).toArray()), Bytes.fromHex(chain.headHash()))
                    .text());
            assertThat(check.apply(proof)).isEqualTo("truth in two");
            for (String part : List.of("nodes", "code")) {
                for (int i = 0; i < proof.get(part).size(); i++) {
                    ObjectNode less = proof.deepCopy();
                    ((ArrayNode) less.get(part)).remove(i);
                    assertThatThrownBy(() -> check.apply(less))
                            .as("without %s[%d]", part, i)
                            .hasMessageContaining("lacks");
                }
            }
        }
    }

    private static ObjectNode proofOf(String url) {
        Reply reply = gateway.api("/v1/proof?url=" + Percent.encode(url));
        assertThat(reply.status()).as("%s", reply).isEqualTo(200);
        return (ObjectNode) reply.json();
    }

    private static Child verify(JsonNode proof, String blockHash) {
        Path file = Rig.unchecked(() -> Files.writeString(Rig.folder("proof").resolve("proof.json"), proof.toString()));
        return Lintel.command(Map.of(), List.of("verify", file.toString(), "--block-hash", blockHash));
    }

    private static Child get(Site site, String option) {
        return Lintel.command(
                Map.of(),
                List.of(
                        "get",
                        "web3://" + site + "/",
                        "--rpc=31337=" + node.url(),
                        "--verify",
                        "--anchor=31337=" + chain.url(),
                        option));
    }

    private static void register(String name, Address contract) {
        chain.send(
                ens,
                "register(bytes32,address,string,address)",
                DomainName.parse(name).node(),
                contract,
                "",
                Address.ZERO);
    }

    private static String verdictOn(Reply reply) {
        return reply.status() + " " + reply.header(Verdict.HEADER) + " " + reply.text();
    }
}
