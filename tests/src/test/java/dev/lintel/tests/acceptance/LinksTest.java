package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Stage;
import dev.lintel.tests.rig.WttpSite;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinksTest {
    private static final String HTML = "Content-type: text/html; charset=utf-8";
    private static final String PAGE =
            "<!doctype html><p>é</p>" + "<i></i>".repeat(100) + "<a href='web3://a.eth:5/p'>";

    private final Pages pages = Pages.deploy(CHAIN);

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "br"})
    void aCompressedPageInChunksIsRewrittenAndStaysCompressed(String coding) {
        Bytes packed = new ContentCoding(coding).encode(Bytes.utf8(PAGE));
        pages.set(
                        "/p",
                        200,
                        packed.slice(0, 20),
                        HTML,
                        Pages.EVENTS,
                        "Content-Encoding: " + coding,
                        "web3-next-chunk: /rest")
                .set("/rest", 200, packed.from(20), Pages.EVENTS);

        Reply plain = Stage.gateway().get(pages.site(), "/p");
        Reply compressed = LINTEL.get(pages.site(), "/p", "Accept-Encoding: " + coding);

        assertThat(withoutScript(plain)).isEqualTo(rewritten());
        assertThat(List.of(compressed.isHit(), compressed.header("Content-Encoding")))
                .containsExactly(true, coding);
        assertThat(Rig.join(new ContentCoding(coding)
                        .decode(Multi.createFrom().item(compressed.body()), 1 << 20)
                        .toUni()))
                .isEqualTo(plain.body());
        assertThat(LINTEL.get(pages.site(), "/p", "If-None-Match: " + plain.header("ETag"))
                        .status())
                .isEqualTo(304);
        assertThat(withoutScript(LINTEL.get("localhost", "/" + pages.site() + "/p")))
                .endsWith("href='/a.eth:5/p'>");
    }

    @Test
    void theWorkIsDoneOnceAndNotOnAHit() {
        pages.set("/p", PAGE, HTML, Pages.EVENTS).set("/same", PAGE, HTML, Pages.EVENTS);
        double before = Stage.gateway().metric("lintel_link_rewrites_total");
        Stream.of("/p", "/p", "/p?other", "/same")
                .forEach(target -> assertThat(LINTEL.get(pages.site(), target, "Range: bytes=0-14")
                                .text())
                        .isEqualTo("<!doctype html>"));
        assertThat(LINTEL.metric("lintel_link_rewrites_total")).isEqualTo(before + 1);
    }

    @Test
    void noTransformFromTheSiteOrTheClientGivesTheChainsBytes() {
        pages.set("/p", PAGE, HTML, Pages.EVENTS)
                .set("/exact", PAGE, HTML, "Cache-Control: no-transform")
                .set("/strict", PAGE, HTML, "Content-Security-Policy: default-src 'self'")
                .set("/go", 302, Bytes.EMPTY, "Location: web3://a.eth/");
        assertThat(Stage.gateway().get(pages.site(), "/exact").text()).isEqualTo(PAGE);
        IntStream.range(0, 3).forEach(i -> LINTEL.get(pages.site(), "/p"));
        Reply asked = LINTEL.get(pages.site(), "/p", "Cache-Control: no-transform");
        assertThat(asked.text()).isEqualTo(PAGE);
        assertThat(asked.header("Cache-Control")).startsWith("private");
        assertThat(LINTEL.get(pages.site(), "/strict").text()).isEqualTo(rewritten());
        assertThat(LINTEL.get(pages.site(), "/go").header("Location"))
                .isEqualTo("//a.eth.1.localhost:" + LINTEL.port + "/");
        assertThat(LINTEL.get(pages.site(), "/go", "Cache-Control: no-transform")
                        .header("Location"))
                .isEqualTo("web3://a.eth/");
    }

    @Test
    void aWttpPageIsRewrittenAndItsChunksAreNot() {
        Bytes page = Bytes.utf8(PAGE);
        WttpSite site = WttpSite.deploy(Stage.ESP)
                .put(
                        "/index.html",
                        "7468 7508 6964 0000",
                        List.of(page.slice(0, page.size() - 12), page.from(page.size() - 12)));
        Reply head = Rig.join(Stage.gateway().request("HEAD", site.host(), "/"));
        Reply whole = LINTEL.get(site.host(), "/");
        assertThat(withoutScript(whole)).isEqualTo(rewritten());
        assertThat(List.of(head.header("Content-Length"), head.header("ETag")))
                .containsExactly("" + whole.body().size(), whole.header("ETag"));
        assertThat(LINTEL.get(site.host(), "/", "Range: chunks=0-1").text()).isEqualTo(PAGE);
    }

    @Test
    void forwardedHeadersFromAStrangerCountForNothing() {
        pages.set("/p", PAGE, HTML);
        assertThat(withoutScript(Stage.gateway()
                        .get(pages.site(), "/p", "X-Forwarded-Host: evil.example:1", "X-Forwarded-Proto: https")))
                .isEqualTo(rewritten());
    }

    @Test
    void linksWorkInABrowserAndSitesStayApart() {
        Pages other = Pages.deploy(CHAIN)
                .set(
                        "/dot.svg",
                        "<svg xmlns='http://www.w3.org/2000/svg' width='3' height='3'/>",
                        "Content-Type: image/svg+xml")
                .set("/data", "from afar", "Content-Type: text/plain")
                .set("/base.css", "h1{color:rgb(1,2,3)}", "Content-Type: text/css")
                .set("/", "<!doctype html><h1>Next door</h1>", HTML);
        String far = "web3://" + other.site();
        WttpSite wttp = WttpSite.deploy(Stage.ESP).put("/a.txt", "from WTTP");
        pages.set("/style.css", "@import '" + far + "/base.css';", "Content-Type: text/css")
                .set(
                        "/",
                        "<!doctype html><link rel=stylesheet href=style.css><h1>Home</h1><img srcset='" + far
                                + "/dot.svg 1x'><a href=" + far + ">Visit</a>",
                        HTML);

        for (String home : List.of(
                Lintel.hostOf(pages.site()) + ":" + Stage.gateway().port + "/",
                "localhost:" + LINTEL.port + "/" + pages.site() + "/")) {
            JsonNode seen = Browser.run("browse-links.js", List.of("http://" + home, far, wttp.url()));
            boolean byPath = home.startsWith("localhost");
            assertThat(seen).isEqualTo(Rig.json("""
                    {"mode":"CSS1Compat","scripts":0,"color":"rgb(1, 2, 3)","widths":[3,3,3,3],"texts":["from afar","from afar","from afar","from afar","from WTTP"],
                     "odd":["null","5","undefined"],"sandboxed":%s,"arrived":"Next door","cookiesThere":"","errors":[]}""".formatted(byPath)));
        }
    }

    private static String rewritten() {
        return PAGE.replace("web3://a.eth:5", "//a.eth.5.localhost:" + LINTEL.port);
    }

    private static String withoutScript(Reply reply) {
        assertThat(reply.text()).startsWith("<!doctype html><script>");
        return reply.text().replaceFirst("<script>.*?</script>", "");
    }
}
