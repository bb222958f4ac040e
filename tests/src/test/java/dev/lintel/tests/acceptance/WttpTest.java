package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.ENS;
import static dev.lintel.tests.rig.Stage.ESP;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.wttp.WttpMethod;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a WTTP site's resources and headers become in HTTP. */
class WttpTest {
    private final WttpSite site = WttpSite.deploy(ESP);

    @Test
    void propertyCodesBecomeHeaders() {
        site.put("/é b*?.html", "7468 6901 6964 6663", List.of(Bytes.utf8("<p>"), Bytes.utf8("bonjour")))
                .put("/clip.mp4", "6273 0000 0000 0000", List.of(Bytes.utf8("x")));

        Reply reply = get("/%C3%A9%20b*%3F.html?ignored");

        assertThat(reply.text()).isEqualTo("<p>bonjour");
        assertThat(Stream.of("Content-Type", "Content-Language", "Content-Length", "Web3-Contract-Address")
                        .map(reply::header))
                .containsExactly(
                        "text/html; charset=iso-8859-1",
                        "fr-CA",
                        "10",
                        site.address().hex());
        assertThat(get("/clip.mp4").header("Content-Type")).isEqualTo("video/mp4");
    }

    @Test
    void thePathFormANameAndTheCommandReadTheSameSite() {
        site.put("/a", "page");
        CHAIN.send(
                ENS,
                "register(bytes32,address,string,address)",
                DomainName.parse("wttp-site.eth").node(),
                site.address(),
                "",
                Address.ZERO);

        Reply byPath = gateway().api("/wttp/" + site.address() + ":31337/a");
        Child command = Lintel.command(
                Map.of(),
                List.of("get", "--rpc=31337=" + CHAIN.url(), "--ens=31337=" + ENS, "wttp://wttp-site.eth:31337/a"));

        assertThat(byPath.header("Content-Security-Policy")).startsWith("sandbox");
        assertThat(command.exitCode()).isZero();
        assertThat(List.of(
                        byPath.text(),
                        LINTEL.get("wttp-site.eth.31337.wttp.localhost", "/a").text(),
                        command.output()))
                .containsOnly("page");
        assertThat(LINTEL.api("/v1/inspect?url=wttp://wttp-site.eth:31337/a")
                        .json()
                        .at("/cache/state")
                        .asText())
                .isEqualTo("hit");
    }

    @Test
    void aNameOnEthereumLeadsToASiteOnTheUrlsChain() throws IOException {
        site.put("/a", "page");
        try (Anvil mainnet = new Anvil(1);
                LintelClient client = LintelClient.builder()
                        .rpc(1, mainnet.url())
                        .rpc(31337, CHAIN.url())
                        .build()) {
            mainnet.send(
                    mainnet.place("Registry", "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e"),
                    "register(bytes32,address,string,address)",
                    DomainName.parse("far.eth").node(),
                    site.address(),
                    "",
                    Address.ZERO);

            assertThat(client.get("wttp://far.eth:31337/a").text()).isEqualTo("page");
        }
    }

    @Test
    void headOptionsAndConditionsWork() {
        site.put("/a", "page")
                .define("/a", new WttpSite.Rules().only(WttpMethod.HEAD, WttpMethod.GET, WttpMethod.OPTIONS));
        Reply page = get("/a");

        Reply head = send("HEAD", "/a");
        Reply options = send("OPTIONS", "/a");

        assertThat(Stream.of("Content-Length", "ETag", "Last-Modified"))
                .allMatch(name -> head.header(name).equals(page.header(name)));
        assertThat(List.of(options.status(), options.header("Allow"))).isEqualTo(List.of(204, "HEAD, GET, OPTIONS"));
        assertThat(get("/a", "If-None-Match: " + page.header("ETag")).status()).isEqualTo(304);
        assertThat(get("/a", "If-Modified-Since: " + page.header("Last-Modified"))
                        .status())
                .isEqualTo(304);
        site.patch("/a", 0, "edit");
        assertThat(get("/a", "If-None-Match: " + page.header("ETag")).text()).isEqualTo("edit");
    }

    @ParameterizedTest
    @CsvSource({"677a, gzip", "6272, br"})
    void aStoredEncodingIsPassedOnOrDecoded(String code, String coding) {
        byte[] plain = "squeezed ".repeat(50).getBytes(UTF_8);
        Bytes packed = coding.equals("br") ? Rig.brotli(plain) : Rig.gzip(plain);
        site.put("/a", "7470 0000 " + code + " 0000", List.of(packed.slice(0, 7), packed.from(7)));

        Reply passed = get("/a", "Accept-Encoding: " + coding);
        Reply decoded = get("/a");

        assertThat(List.of(passed.body(), passed.header("Content-Encoding"))).isEqualTo(List.of(packed, coding));
        assertThat(Arrays.asList(decoded.body(), decoded.header("Content-Encoding"), decoded.header("Content-Length")))
                .containsExactly(Bytes.wrap(plain), null, "450");
        assertThat(get("/a", "Range: bytes=-4").text()).isEqualTo("zed ");
        assertThat(send("HEAD", "/a").status()).isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | ''                     | no-cache
            1 | ''                     | no-store
            2 | ''                     | public, no-cache
            3 | ''                     | public, max-age=60
            6 | ''                     | public, max-age=31536000, immutable
            0 | Max-Age=5, Private     | max-age=5, private
            """)
    void cachePresetsAreForTheBrowserAndTheGatewayStillCaches(int preset, String custom, String expected) {
        site.put("/a", "page").define("/a", new WttpSite.Rules().cache(false, preset, custom));

        assertThat(get("/a").header("Cache-Control")).isEqualTo(expected);
        assertThat(get("/a")).matches(Reply::isHit);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1 | ''                                    | *                 | *
            2 | ''                                    |                   |
            5 | ''                                    |                   |
            0 | https://a.example                     | https://a.example | https://a.example
            2 | https://a.example, https://c.example  | https://a.example |
            """)
    void corsFollowsThePresetOrTheListedOrigins(int preset, String custom, String forA, String forB) {
        site.put("/a", "page").define("/a", new WttpSite.Rules().cors(preset, custom));

        for (int round = 0; round < 3; round++) {
            assertThat(get("/a", "Origin: https://a.example").header("Access-Control-Allow-Origin"))
                    .isEqualTo(forA);
            assertThat(get("/a", "Origin: https://b.example").header("Access-Control-Allow-Origin"))
                    .isEqualTo(forB);
        }
    }

    @Test
    void aCustomValueCannotAddAHeader() {
        site.put("/a", "page")
                .define(
                        "/a",
                        new WttpSite.Rules()
                                .cache(false, 0, "public\r\nX-Injected: 1")
                                .cors(0, "default-src 'self'"));

        Reply reply = get("/a");

        assertThat(reply.header("X-Injected")).isNull();
        assertThat(reply.header("Content-Security-Policy")).isEqualTo("default-src 'self'");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ./new é.html           | ./new%20%C3%A9.html?q=1                  | ./new%20%C3%A9.html?q=1
            /new                   | /new?q=1                                 | /wttp/SITE:31337/new?q=1
            wttp://b.eth:sep/x?y   | //b.eth.sep.wttp.localhost:PORT/x?y      | /wttp/b.eth:sep/x?y
            wttp://b.eth           | //b.eth.137.wttp.localhost:PORT/         | /wttp/b.eth:137/
            ipfs://bafy/a          | https://ipfs.filebase.io/ipfs/bafy/a     | https://ipfs.filebase.io/ipfs/bafy/a
            ar://Id_1              | https://arweave.net/Id_1                 | https://arweave.net/Id_1
            https://a.example/     | https://a.example/                       | https://a.example/
            """)
    void aRedirectIsOneThatABrowserCanFollow(String location, String byHost, String byPath) {
        site.define("/old", new WttpSite.Rules().redirect(307, location));

        Reply reply = get("/old?q=1");

        assertThat(reply.status()).isEqualTo(307);
        assertThat(reply.header("Location")).isEqualTo(byHost.replace("PORT", "" + LINTEL.port));
        assertThat(LINTEL.api("/wttp/" + site.address() + ":31337/old?q=1").header("Location"))
                .isEqualTo(byPath.replace("SITE", site.address().hex()));
    }

    @Test
    void aDirectoryFallsBackToItsIndex() {
        site.put("/index.html", "home")
                .put("/my docs/index.html", "docs")
                .define("/my docs/", new WttpSite.Rules())
                .put("/empty");

        assertThat(List.of(get("/").text(), get("/my%20docs/").text())).containsExactly("home", "docs");
        assertThat(get("/my%20docs").header("Location")).isEqualTo("./my%20docs/");
        assertThat(List.of(get("/other/").status(), get("/empty").status())).containsExactly(404, 204);
    }

    @Test
    void eachRefusalHasItsOwnStatus() {
        Bytes editors = Bytes.utf8("EDITORS").keccak();
        site.put("/members", "x")
                .define("/members", new WttpSite.Rules().role(WttpMethod.GET, editors))
                .put("/admins", "x")
                .define("/admins", new WttpSite.Rules().role(WttpMethod.GET, WttpSite.ADMIN))
                .put("/headless", "x")
                .define("/headless", new WttpSite.Rules().only(WttpMethod.HEAD, WttpMethod.PUT))
                .put("/frozen", "x")
                .define("/frozen", new WttpSite.Rules().cache(true, 6, ""));

        assertThat(Stream.of("/members", "/admins", "/headless", "/frozen", "/missing")
                        .map(path -> get(path).status()))
                .containsExactly(403, 403, 405, 405, 404);
        assertThat(get("/members").detail()).contains(editors.hex());
        assertThat(get("/admins").detail()).contains("DEFAULT_ADMIN_ROLE");
        assertThat(get("/headless").header("Allow")).isEqualTo("HEAD, PUT");
        assertThat(send("HEAD", "/headless").status()).isEqualTo(200);
        assertThat(get("/frozen").detail()).contains("Resource Immutable");
    }

    /** The published site never reverts with these on a GET, but sites that extend it may. */
    @Test
    void goneAndOutOfRangeAreNotABlanketNotFound() {
        Address gone = CHAIN.deploy(
                "Refuser", "(bytes)", Signature.parse("_410(string)").encode("Removed"));
        Address outside = CHAIN.deploy(
                "Refuser",
                "(bytes)",
                Signature.parse("_416(string,(int256,int256),int256)")
                        .encode("Out of Bounds", Values.of(BigInteger.ONE, BigInteger.TWO), BigInteger.ZERO));
        gateway();

        assertThat(Stream.of(gone, outside)
                        .map(contract -> LINTEL.get(WttpSite.hostOf(CHAIN, contract), "/a")
                                .status()))
                .containsExactly(410, 416);
    }

    @Test
    void anAddressThatIsNotASiteSaysSo() {
        List<Address> others = List.of(
                Address.STRANGER,
                CHAIN.deploy("Plain"),
                CHAIN.deploy("Mirror", "(bytes32)", WttpSite.ADMIN),
                ESP.registry());
        gateway();

        assertThat(others.stream().map(other -> LINTEL.get(WttpSite.hostOf(CHAIN, other), "/")))
                .allSatisfy(reply -> {
                    assertThat(reply.status()).isEqualTo(400);
                    assertThat(reply.detail()).contains("is not a WTTP site");
                });
    }

    private Reply get(String target, String... headers) {
        return gateway().get(site.host(), target, headers);
    }

    private Reply send(String method, String target) {
        return Rig.join(gateway().request(method, site.host(), target));
    }
}
