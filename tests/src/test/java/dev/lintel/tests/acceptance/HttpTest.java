package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.BASE;
import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.ENS;
import static dev.lintel.tests.rig.Stage.KEY;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpTest {
    private final Pages pages = Pages.deploy(CHAIN);
    private final Site site = pages.site();

    @Test
    void aResponseSaysWhereItCameFrom() {
        pages.set("/", "home", "Content-type: text/html", Pages.EVENTS);

        Reply reply = gateway().get(site, "/");

        assertThat(reply.text()).isEqualTo("home");
        assertThat(reply.headers().entries())
                .extracting(header -> header.getKey() + ": " + header.getValue())
                .contains(
                        "Content-type: text/html",
                        "Content-Length: 4",
                        "Cache-Status: lintel; fwd=uri-miss",
                        "Cache-Control: evm-events, no-cache",
                        "Web3-Chain-Id: 31337",
                        "Web3-Contract-Address: " + pages.address(),
                        "Web3-Block-Number: " + CHAIN.head(),
                        "Surrogate-Key: chain-31337 site-31337-" + pages.address(),
                        "Access-Control-Allow-Origin: *");
    }

    @Test
    void aRepeatedHitHasTheSameHeadersAsTheFirst() {
        pages.set("/", "home", "X-Name: é", "Link: <a>", "Link: <b>", Pages.EVENTS);
        gateway().get(site, "/");

        Reply first = LINTEL.get(site, "/");
        Reply repeat = LINTEL.get(site, "/");

        assertThat(repeat.headers()).hasToString(first.headers().toString());
        assertThat(repeat.header("X-Name").getBytes(ISO_8859_1)).asString(UTF_8).isEqualTo("é");
        assertThat(repeat.text()).isEqualTo("home");
    }

    @Test
    void onASitesHostEveryPathIsTheSitesAsItWasSent() {
        Site mirror = new Site(
                CHAIN.id, CHAIN.deploy("Mirror", "(bytes32)", Bytes.wrap(Arrays.copyOf("manual".getBytes(UTF_8), 32))));
        gateway();

        for (String target :
                List.of("/q/health/ready", "/v1/inspect?url=x", "/a/../b//c/./", "//x", "/%2e%2E/%zz?a[]=|{}", "/?")) {
            assertThat(LINTEL.get(mirror, target).text()).isEqualTo(target);
        }
    }

    @Test
    void thePathFormIsSandboxedAndTheHostFormIsNot() {
        pages.set("/a", "page", "Content-Security-Policy: img-src *");

        Reply byPath = gateway().api("/" + site + "/a");

        assertThat(byPath.text()).isEqualTo("page");
        assertThat(byPath.headers().getAll("Content-Security-Policy"))
                .hasSize(2)
                .last()
                .asString()
                .startsWith("sandbox")
                .doesNotContain("allow-same-origin");
        assertThat(LINTEL.get(site, "/a").headers().getAll("Content-Security-Policy"))
                .containsExactly("img-src *");
        assertThat(LINTEL.api("/" + Anvil.OWNER + "@" + site + "/caller").body())
                .isEqualTo(Anvil.OWNER.bytes());
        assertThat(LINTEL.api("/" + site + "/caller").body()).isEqualTo(Address.ZERO.bytes());
    }

    @Test
    void aNameOrAShortChainNameLeadsToTheSite() {
        Pages onBase = Pages.deploy(BASE).set("/", "on base", Pages.EVENTS);
        CHAIN.send(
                ENS,
                "register(bytes32,address,string,address)",
                DomainName.parse("blog.eth").node(),
                Address.ZERO,
                "base:" + onBase.address(),
                Address.ZERO);
        LINTEL.level(BASE);

        assertThat(LINTEL.get("blog.eth.31337.localhost", "/").header("Web3-Chain-Id"))
                .isEqualTo("8453");
        assertThat(LINTEL.api("/Blog.eth:31337/").isHit()).isTrue();
        assertThat(LINTEL.get(onBase.address() + ".base.localhost", "/").text()).isEqualTo("on base");
    }

    @Test
    void headAndOptionsHaveNoBodyAndOtherMethodsAreRefused() {
        pages.set("/", "home");
        gateway();

        Reply head = Rig.join(LINTEL.request("HEAD", Lintel.hostOf(site), "/"));
        Reply options =
                Rig.join(LINTEL.request("OPTIONS", Lintel.hostOf(site), "/", "Access-Control-Request-Headers: range"));
        Reply post = Rig.join(LINTEL.request("POST", Lintel.hostOf(site), "/"));

        assertThat(List.of(head.status(), options.status(), post.status())).containsExactly(200, 204, 405);
        assertThat(head.header("Content-Length")).isEqualTo("4");
        assertThat(head.header("ETag")).isEqualTo(LINTEL.get(site, "/").header("ETag"));
        assertThat(options.header("Access-Control-Allow-Headers")).isEqualTo("range");
        assertThat(post.header("Allow")).isEqualTo("GET, HEAD, OPTIONS");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "br"})
    void aCompressedBodyIsPassedThroughOrDecodedAsTheClientAccepts(String coding) {
        byte[] plain = "squeezed ".repeat(50).getBytes(UTF_8);
        Bytes packed = coding.equals("br") ? Rig.brotli(plain) : Rig.gzip(plain);
        pages.set(
                        "/my file",
                        200,
                        packed.slice(0, 9),
                        "Content-encoding: " + coding,
                        "web3-next-chunk: /my file?chunk=1",
                        Pages.EVENTS)
                .set("/my file?chunk=1", 200, packed.from(9));
        gateway();

        for (int round = 0; round < 3; round++) {
            Reply passed = LINTEL.get(site, "/my%20file", "Accept-Encoding: gzip, br");
            Reply decoded = LINTEL.get(site, "/my%20file");

            assertThat(passed.body()).isEqualTo(packed);
            assertThat(decoded.body()).isEqualTo(Bytes.wrap(plain));
            assertThat(Arrays.asList(passed.header("Content-Encoding"), decoded.header("Content-Encoding")))
                    .containsExactly(coding, null);
            assertThat(List.of(passed.header("Vary"), decoded.header("Vary"))).containsOnly("Accept-Encoding");
            assertThat(passed.header("ETag")).isNotEqualTo(decoded.header("ETag"));
        }
        assertThat(LINTEL.get(site, "/my%20file", "Range: bytes=-4").text()).isEqualTo("zed ");
    }

    @Test
    void aContractsHeadersCannotBreakOut() {
        pages.set(
                "/",
                302,
                Bytes.utf8("body"),
                "Content-Length: 999",
                "Transfer-Encoding: chunked",
                "Connection: close, X-Hop",
                "X-Hop: 1",
                "X-Split: a\r\nX-Injected: 1",
                "Bad Name: 1",
                "Set-Cookie: a=1; Domain=localhost",
                "Cache-Status: lintel; hit",
                "Web3-Chain-Id: 1",
                "X-Accel-Redirect: /secret",
                "X-Kept: 1",
                "Location: /é b");

        Reply reply = gateway().get(site, "/");

        assertThat(reply.headers().names())
                .contains("X-Kept")
                .doesNotContain(
                        "Transfer-Encoding",
                        "Connection",
                        "X-Hop",
                        "X-Split",
                        "X-Injected",
                        "Set-Cookie",
                        "X-Accel-Redirect");
        assertThat(Stream.of("Content-Length", "Web3-Chain-Id", "Cache-Status", "Location")
                        .flatMap(name -> reply.headers().getAll(name).stream()))
                .containsExactly("4", "31337", "lintel; fwd=uri-miss", "/%C3%A9%20b");
        assertThat(reply.status()).isEqualTo(302);
    }

    @Test
    void autoModeTakesNestedArgumentsAndCallParameters() {
        Site plain = new Site(CHAIN.id, CHAIN.deploy("Plain"));
        long before = CHAIN.head();
        CHAIN.send(plain.contract(), "increment()");
        gateway();

        assertThat(LINTEL.get(plain, "/label/string[]![x,a%2Cb]/uint64[2][]![[1,2],[3,4]]?returns=(string,uint256)")
                        .text())
                .isEqualTo("[\"a,b\",\"0x4\"]");
        assertThat(LINTEL.get(plain, "/context?returns=(address,uint256)&_value=16&_from=" + Anvil.OWNER)
                        .text())
                .isEqualTo("[\"" + Anvil.OWNER.checksummed() + "\",\"0x10\"]");
        assertThat(LINTEL.get(plain, "/count?returns=(uint256)").text()).isEqualTo("[\"0x1\"]");
        Reply past = LINTEL.get(plain, "/count?returns=(uint256)&_blockNumber=" + before);
        assertThat(List.of(past.text(), past.header("Web3-Block-Number"))).containsExactly("[\"0x0\"]", "" + before);
    }

    @Test
    void inspectShowsHowAUrlResolvesAndWhatIsCached() {
        pages.set("/a", "page", "Cache-Control: evm-events=\"/b\"");
        String inspect = "/v1/inspect?url=" + Percent.encode("web3://" + site + "/a");
        assertThat(gateway().api(inspect).json().at("/cache/state").asText()).isEqualTo("miss");
        LINTEL.get(site, "/a");

        JsonNode report = LINTEL.api(inspect).json();

        assertThat(report.get("mode").asText()).isEqualTo("5219");
        assertThat(report.get("calldata").asText())
                .isEqualTo(Signature.parse("request(string[],(string,string)[])")
                        .encode(Values.of("a"), Values.of())
                        .hex());
        assertThat(report.at("/cache/state").asText()).isEqualTo("hit");
        assertThat(report.at("/cache/clearedBy"))
                .extracting(JsonNode::asText)
                .containsExactly(pages.address() + "/a", pages.address() + "/b");
        assertThat(LINTEL.api("/v1/inspect").detail()).contains("url is missing");
    }

    @Test
    void metricsCountHitsAndNeverShowAnEndpointsKey() {
        pages.set("/", "home");
        gateway().get(site, "/");
        double before = LINTEL.metric("lintel_site_responses_total", "\"hit\"");

        IntStream.range(0, 3).forEach(i -> LINTEL.get(site, "/"));

        Rig.eventually().until(() -> LINTEL.metric("lintel_site_responses_total", "\"hit\"") == before + 3);
        assertThat(LINTEL.api("/q/metrics").text())
                .contains("lintel_rpc_calls_seconds_count", "lintel_chain_lease_age_seconds")
                .doesNotContain(KEY);
    }
}
