package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.FlatDirectory;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Stage;
import dev.lintel.tests.rig.WttpSite;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What real sites do that a gateway can break. Each page in a browser says by its title what came of it. */
class RealSitesTest {
    private static final String HTML = "Content-Type: text/html; charset=utf-8";
    private static final String CSS = "Content-Type: text/css";
    private static final String NONE = "^$";
    private static final String COLOURS = "[...document.querySelectorAll('p')].map(p => getComputedStyle(p).color)";

    private final Pages pages = Pages.deploy(CHAIN);
    private final Site site = pages.site();
    private final String origin = "http://" + Lintel.hostOf(site) + ":" + LINTEL.port;
    private final String byPath = "http://localhost:" + LINTEL.port + "/" + site;

    @Test
    void aSheetThatIsPinnedKeepsItsBytesWhereverItsHashIsStated() {
        List<String> sheets = IntStream.range(0, 5)
                .mapToObj(i -> "#p%d{color:rgb(0,0,%d)} b{background:url(web3://a.eth/)}".formatted(i, i + 1))
                .toList();
        IntStream.range(0, 4).forEach(i -> pages.set("/" + i + ".css", sheets.get(i), CSS));
        pages.set("/moved.css", 302, Bytes.EMPTY, "Location: 2.css")
                .set(
                        "/",
                        """
            <!doctype html><link rel=stylesheet href=0.css integrity=%s><link rel=stylesheet href=moved.css integrity=%s crossorigin>
            <link rel=stylesheet href=3.css?v integrity=%s><style>%s</style><p id=p0><p id=p1><p id=p2><p id=p3><p id=p4><script>
            const link = Object.assign(document.createElement('link'), {rel: 'stylesheet', href: '1.css', integrity: '%s'});
            link.onload = link.onerror = () => document.title = %s;
            onload = () => document.head.append(link)</script>""".formatted(
                                        hash(sheets.get(0)),
                                        hash(sheets.get(2)),
                                        hash(sheets.get(3)),
                                        sheets.get(4),
                                        hash(sheets.get(1)),
                                        COLOURS),
                        HTML,
                        "Content-Security-Policy: style-src 'self' '" + hash(sheets.get(4)) + "'",
                        "Link: <3.css?v>; rel=preload; as=style; integrity=\"" + hash(sheets.get(3)) + "\"");
        gateway();

        assertThat(Browser.titles(NONE, origin, byPath))
                .containsOnly("rgb(0, 0, 1),rgb(0, 0, 2),rgb(0, 0, 3),rgb(0, 0, 4),rgb(0, 0, 5)");
        assertThat(LINTEL.get(site, "/0.css", "Sec-Fetch-Dest: style").text()).doesNotContain("web3:");
    }

    @Test
    void aServiceWorkerGetsExactBytesAndMayTakeTheWholeSite() {
        String file = "<!doctype html><a href=web3://a.eth/>";
        pages.set("/file.html", file, HTML, Pages.EVENTS)
                .set(
                        "/js/worker.js",
                        "oninstall = e => e.waitUntil(fetch('/file.html', {integrity: '" + hash(file) + "'}))",
                        "Content-Type: text/javascript",
                        "Service-Worker-Allowed: /")
                .set("/", """
            <!doctype html><iframe src=file.html></iframe><script>onload = async () => {
            await navigator.serviceWorker.register('/js/worker.js', {scope: '/'});
            document.title = [(await navigator.serviceWorker.ready).scope, await (await fetch('file.html')).text(), frames[0].document.links[0].host] }</script>""", HTML);
        gateway();

        assertThat(Browser.titles(NONE, origin))
                .containsExactly(origin + "/," + file + ",a.eth.1.localhost:" + LINTEL.port);
        assertThat(LINTEL.get("localhost", "/" + site + "/js/worker.js").header("Service-Worker-Allowed"))
                .isNull();
    }

    @Test
    void cachesInFrontAndTheFastPathKeepADocumentApartFromItsBytes() {
        String file = "<!doctype html><p>Hello";
        pages.set("/", file, HTML, Pages.EVENTS);
        gateway();

        for (int round = 0; round < 4; round++) {
            Reply document = LINTEL.get(site, "/", "Sec-Fetch-Dest: document", "Sec-Fetch-Mode: navigate");
            Reply fetched = LINTEL.get(site, "/", "Sec-Fetch-Dest: empty", "Sec-Fetch-Mode: cors");
            assertThat(document.text()).contains("<script>");
            assertThat(fetched.text()).isEqualTo(file);
            assertThat(fetched.header("ETag")).isNotEqualTo(document.header("ETag"));
            assertThat(List.of(document.header("Vary"), fetched.header("Vary")))
                    .allMatch(vary -> vary.contains("Sec-Fetch-Dest"));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPolicyAllowsTheSitesThatItNamedAndNothingMore(boolean inAHeader) {
        String svg = "<svg xmlns='http://www.w3.org/2000/svg' width='3' height='3'/>";
        Pages other = Pages.deploy(CHAIN).set("/dot.svg", svg, "Content-Type: image/svg+xml");
        WttpSite wttp = WttpSite.deploy(Stage.ESP).put("/dot.svg", "0000 0000 6964 0000", List.of(Bytes.utf8(svg)));
        String page =
                "<img src=web3://%s/dot.svg><img src=%s/dot.svg><script>onload = () => document.title = [...document.images].map(i => i.naturalWidth)</script>"
                        .formatted(other.site(), wttp.url());
        Map.of(
                        "/web3",
                        "img-src web3:",
                        "/wttp",
                        "img-src wttp:",
                        "/named",
                        "img-src web3://" + other.site(),
                        "/other",
                        "img-src web3://" + site)
                .forEach((path, policy) -> pages.set(
                        path,
                        "<!doctype html>"
                                + (inAHeader
                                        ? ""
                                        : "<meta http-equiv=Content-Security-Policy content='" + policy + "'>")
                                + page,
                        HTML,
                        (inAHeader ? "Content-Security-Policy: " : "X-Unused: ") + policy));
        gateway();

        assertThat(Browser.titles(
                        "Content Security Policy",
                        Stream.of(origin, byPath)
                                .flatMap(root -> Stream.of("/web3", "/wttp", "/named", "/other")
                                        .map(root::concat))
                                .toArray(String[]::new)))
                .containsExactly("3,0", "0,3", "3,0", "0,0", "3,0", "0,3", "3,0", "0,0");
    }

    @Test
    void thePathFormIsRedirectedToItsSlash() {
        for (String prefix : List.of("/" + site, "/wttp/" + site, "/web4/app.near")) {
            Reply reply = LINTEL.get("localhost", prefix + "?a=%2F&b");
            assertThat(reply.status() + " " + reply.header("Location")).isEqualTo("301 " + prefix + "/?a=%2F&b");
        }
        assertThat(LINTEL.get("localhost", "/\\example.org").header("Location")).isIn(null, "/%5Cexample.org/");
    }

    @Test
    void namesThatAreNotAsciiHaveHostsThatABrowserGoesTo() {
        Stream.of("straße.eth", "🚀🚀🚀.eth")
                .forEach(name -> CHAIN.send(
                        Stage.ENS,
                        "register(bytes32,address,string,address)",
                        DomainName.parse(name).node(),
                        pages.address(),
                        "",
                        Address.ZERO));
        pages.set("/here", "<!doctype html><script>document.title = location.hostname</script>", HTML)
                .set(
                        "/",
                        "<!doctype html><a href=web3://🚀🚀🚀.eth:31337/here>rockets</a><a id=made>street</a><script>made.href = 'web3://straße.eth:31337/here'</script>",
                        HTML);
        gateway();

        assertThat(Browser.titles(NONE, origin + " rockets", origin + " street"))
                .containsExactly("xn--158haa.eth.31337.localhost", "xn--strae-oqa.eth.31337.localhost");
    }

    @Test
    void anAppThatNeedsStorageIsOfferedItsOwnHost() {
        pages.set("/app", "<!doctype html><script>localStorage.a = 1; document.title = location.href</script>", HTML);
        gateway();

        assertThat(Browser.titles("localStorage", byPath + "/app?a#b its own address"))
                .containsExactly(origin + "/app?a#b");
        assertThat(LINTEL.get("192.0.2.1", "/" + site + "/app").text()).doesNotContain("its own address");
    }

    @Test
    void textOfATypeThatLintelChoseIsNotGarbled() {
        FlatDirectory directory = FlatDirectory.deploy(CHAIN);
        directory.write("/a.html", Bytes.utf8("<title>Grüße</title>"));
        directory.write("/a.vtt", Bytes.utf8("WEBVTT"));

        assertThat(gateway().get(directory.site(), "/a.vtt").header("Content-Type"))
                .isEqualTo("text/vtt; charset=utf-8");
        assertThat(Browser.titles(NONE, "http://" + Lintel.hostOf(directory.site()) + ":" + LINTEL.port + "/a.html"))
                .containsExactly("Grüße");
    }

    @Test
    void aNameWithAContenthashAndNoSiteLeadsToItsContent() {
        Bytes onIpfs = Bytes.fromHex("0xe3010170122029f2d17be6139079dc48696d1f582a8530eb9805b561eda517e22a892c7e3f1f");
        pages.set("/", "on chain");
        Map.of("wallet.eth", Address.STRANGER, "both.eth", pages.address())
                .forEach((name, address) -> CHAIN.send(
                        Stage.ENS,
                        "register(bytes32,address,string,address)",
                        DomainName.parse(name).node(),
                        address,
                        "",
                        Address.ZERO));
        Stream.of("stored.eth", "wallet.eth", "both.eth")
                .forEach(name -> CHAIN.send(
                        Stage.ENS,
                        "setContenthash(bytes32,bytes)",
                        DomainName.parse(name).node(),
                        onIpfs));
        gateway();

        assertThat(Stream.of("stored", "wallet")
                        .map(name -> LINTEL.get(name + ".eth.31337.localhost", "/a/b.html?c")
                                .header("Location")))
                .containsOnly(
                        "https://ipfs.filebase.io/ipfs/bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4/a/b.html?c");
        assertThat(LINTEL.get("both.eth.31337.localhost", "/").text()).isEqualTo("on chain");
    }

    @Test
    void aPageThatExpiredBeforeItsOwnDateIsReusedByNoCache() {
        String[] headers = {"Date: Sat, 01 Jan 2101 00:00:00 GMT", "Expires: Fri, 01 Jan 2100 00:00:00 GMT"};
        pages.set("/", "old", headers);
        Reply old = gateway().get(site, "/");
        pages.set("/", "new", headers);

        assertThat(Arrays.asList(
                        old.header("Cache-Control"),
                        old.header("Expires"),
                        gateway().get(site, "/").text()))
                .containsExactly("no-cache", null, "new");
    }

    @Test
    void aPageThatWasOldWhenItWasReadSaysSo() {
        pages.set("/", "old", "Date: Sat, 01 Jan 2000 00:00:00 GMT", "Cache-Control: max-age=3600");

        assertThat(Long.parseLong(gateway().get(site, "/").header("Age"))).isGreaterThan(3600);
    }

    private static String hash(String text) {
        return "sha256-"
                + Base64.getEncoder().encodeToString(Bytes.utf8(text).sha256().toArray());
    }
}
