package dev.lintel.functions.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.resource.Headers;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RewriterTest {
    private static final GatewayLinks LINKS = new GatewayLinks("gw.test:8", false);
    private static final List<ChainId> CHAINS = List.of(ChainId.of(1), ChainId.of(5));
    private static final GatewayView VIEW = new GatewayView(LINKS, "gw.test:8", CHAINS, Optional.empty());
    private static final Headers HTML = Headers.of("Content-Type", "text/html");
    private static final String ADDRESS = "0x" + "ab".repeat(20);

    /** In each case « » mark a link that must be rewritten, and all else must stay. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "text/html <body class=x><a title='web3://a.eth/t' href=«»>web3://a.eth/text</a><A HREF = \"«»\"><img src='«»?q#f'>",
                "text/html <img srcset='«» 1x,«»,x 2x, /b 3x'><link imagesrcset=\"«», «» 9w\">",
                "text/html <!-- <a href=web3://a.eth/> --><script>x='<a href=web3://a.eth/>'</script><textarea><a href=web3://a.eth/></textarea><input value=web3://a.eth/>",
                "text/html <p style='a:url(«»);content:\"web3://a.eth/\"'><p style=\"a:url(&quot;«»&quot;)\"><style>a{b:URL( '«»' )}</style>",
                "text/html <meta http-equiv=Refresh content='0; url=«»'><template><a href=«»></template><noscript><img src=«»></noscript>",
                "text/html <b><a href=«»>one<p>two</b></a>\r\n<table><a href=«»><tr><td><svg><image xlink:href='«»'/><style>a{b:url(«»)}</style></svg>",
                "text/css \uFEFF@import '«»';/* url(web3://a.eth/) */a{content:'url(web3://a.eth/)\\'';b:url(«»);c:image-set(\"«»\" 1x);d:myurl(web3://a.eth/)}",
                "image/svg+xml <?xml version='1.0'?><svg xmlns='http://www.w3.org/2000/svg'><style><![CDATA[a{b:url(«»)}]]></style><image href='«»' fill='url(«»#a)'/><text>web3://a.eth/</text></svg>"
            })
    void rewritesLinksAndNothingElse(String sample) {
        String[] parts = sample.split(" ", 2);
        assertThat(rewrite(parts[0], parts[1].replace("«»", "web3://a.eth:5/p"), UTF_8))
                .isEqualTo(parts[1].replace("«»", "//a.eth.5.gw.test:8/p"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            WEB3://a.eth              | //a.eth.1.gw.test:8/             | /a.eth:1/
            w3://a.w3q?x              | //a.w3q.333.gw.test:8/?x         | /a.w3q:333/?x
            wttp://ADDRESS#top        | //ADDRESS.137.wttp.gw.test:8/#top | /wttp/ADDRESS:137/#top
            web3://ADDRESS@a.eth:5/p  | //gw.test:8/ADDRESS@a.eth:5/p    | /ADDRESS@a.eth:5/p
            web3://é.eth/p            | //xn--9ca.eth.1.gw.test:8/p      | /é.eth:1/p
            web3://Stra%C3%9Fe.eth    | //xn--strae-oqa.eth.1.gw.test:8/ | /Stra%C3%9Fe.eth:1/
            web3://🚀🚀🚀.eth/         | //xn--158haa.eth.1.gw.test:8/    | /🚀🚀🚀.eth:1/
            web3://👩‍🚀.eth/            | //gw.test:8/👩‍🚀.eth:1/           | /👩‍🚀.eth:1/
            web3://שלום.eth/          | //gw.test:8/שלום.eth:1/          | /שלום.eth:1/
            web3://a.eth:1@evil.org/  | web3://a.eth:1@evil.org/         | web3://a.eth:1@evil.org/
            https://a/web3://a.eth/   | https://a/web3://a.eth/          | https://a/web3://a.eth/
            """)
    void leadsToTheFormThatTheVisitorCameBy(String url, String byHost, String byPath) {
        assertThat(Stream.of(LINKS, new GatewayLinks("", true))
                        .map(links ->
                                links.rewrite(url.replace("ADDRESS", ADDRESS)).replace(ADDRESS, "ADDRESS")))
                .containsExactly(byHost, byPath);
    }

    @ParameterizedTest
    @CsvSource({"Shift_JIS, 表", "GBK, 乗", "Big5, 功", "windows-1251, я", "EUC-KR, 한"})
    void keepsAnyCharsetThatHasAscii(String charset, String letter) {
        String sheet = "a{content:'" + letter + "';b:url(%s)}";
        assertThat(rewrite("text/css; charset=" + charset, sheet.formatted("web3://a.eth/"), Charset.forName(charset)))
                .isEqualTo(sheet.formatted("//a.eth.1.gw.test:8/"));
    }

    @Test
    void readsCharacterReferencesAndLeavesThemInThePath() {
        assertThat(rewrite("text/html", "<a href='web3&#58;//a.eth/?a&amp;b'>", UTF_8))
                .isEqualTo("<a href='//a.eth.1.gw.test:8/?a&amp;b'>");
    }

    @Test
    void putsTheScriptAfterTheDoctypeAndKeepsThePagesCharsetInSight() {
        Rewriter rewriter = new Rewriter(VIEW, true);
        Rewriter.Rewritten page = rewriter.rewrite(
                        HTML, Bytes.utf8("\uFEFF<!-- a -->\n<!DOCTYPE html><meta charset=koi8-r>"))
                .orElseThrow();
        assertThat(page.headers().joined("Content-Type")).isEqualTo("text/html; charset=koi8-r");
        assertThat(page.body().text())
                .matches("\uFEFF<!-- a -->\n<!DOCTYPE html><script>[ -~]{1000,5000}</script><meta charset=koi8-r>");
        assertThat(rewriter.rewrite(HTML, Bytes.utf8("<li>a fragment"))).isEmpty();
        assertThat(rewriter.rewrite(
                        HTML,
                        Bytes.wrap("<html><a href=web3://a.eth/>".getBytes(java.nio.charset.StandardCharsets.UTF_16))))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <!-- <meta charset=latin1> --><meta charset=utf-8>                     | text/html; charset=utf-8
            <meta name=description content='charset=latin1'>                       | text/html
            <meta http-equiv=Content-Type content='text/html; charset=gbk'>        | text/html; charset=gbk
            <meta charset=utf-16>                                                  | text/html; charset=utf-8
            <meta charset=iso-2022-jp>                                             | untouched
            """)
    void repeatsOnlyTheCharsetThatABrowserWouldTake(String head, String sent) {
        assertThat(new Rewriter(VIEW, true)
                        .rewrite(HTML, Bytes.utf8("<!doctype html>" + head))
                        .map(page -> page.headers().joined("Content-Type"))
                        .orElse("untouched"))
                .isEqualTo(sent);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            img-src *                                                   | true
            default-src 'self'                                          | false
            default-src 'self'; script-src 'self' 'unsafe-inline'       | true
            script-src 'unsafe-inline' 'nonce-a'                        | false
            script-src 'unsafe-inline' 'strict-dynamic'                 | false
            style-src 'nonce-a'; script-src-attr 'none'                 | true
            script-src 'unsafe-inline'; SCRIPT-SRC-ELEM 'none'          | false
            script-src 'unsafe-inline', default-src 'none'              | false
            sandbox allow-forms                                         | false
            sandbox allow-scripts                                       | true
            """)
    void addsTheScriptOnlyWhereThePolicyLetsItRun(String policy, boolean runs) {
        assertThat(ContentPolicy.allowsInline(policy)).isEqualTo(runs);
    }

    /** Each would take hours, or gigabytes, if a part of it were read more than once or kept. */
    @Test
    void rewritesTheStartOfAPageThatIsMadeToBeCostly() {
        Stream.of(
                        "<img srcset='a" + ",".repeat(1 << 20) + "x://'>",
                        "<meta http-equiv=refresh content='" + " ".repeat(1 << 20) + "://'>",
                        "<br a>".repeat(2 << 20),
                        "<p><b style='" + "url(web3://a.eth/)".repeat(10_000) + "'>" + "<p>x".repeat(100_000),
                        "<svg>" + "<style>a{b:url(c)}".repeat(100_000))
                .forEach(rest -> assertThat(rewrite("text/html", "<a href=web3://a.eth/></a><p>" + rest, UTF_8)
                                .substring(0, 30))
                        .startsWith("<a href=//a.eth.1.gw.test:8/>"));
    }

    @Property(seed = "1", tries = 2000)
    void anyMarkupComesBackOnceItsLinksAreUndone(
            @ForAll("types") String type, @ForAll @Size(max = 30) List<@net.jqwik.api.From("pieces") String> pieces) {
        String text = String.join("", pieces);
        assertThat(rewrite(type, text, ISO_8859_1).replace("//a.eth.5.gw.test:8/", "web3://a.eth:5/"))
                .isEqualTo(text);
    }

    @Provide
    Arbitrary<String> types() {
        return Arbitraries.of("text/html", "text/css", "image/svg+xml");
    }

    @Provide
    Arbitrary<String> pieces() {
        return Arbitraries.of(
                "<a ",
                "<style>",
                "</style>",
                "<svg>",
                "<table>",
                "<b>",
                "</a>",
                "<!--",
                "-->",
                "<![CDATA[",
                ">",
                "/>",
                " href=",
                " srcset=",
                " style=",
                "'",
                "\"",
                "url(",
                ")",
                "\\",
                "/*",
                "&quot;",
                "&",
                " ",
                "\0",
                "\r\n",
                "ÿ",
                "web3://a.eth:5/",
                "web3://a.eth:5/");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            text/css  | a{b:                    | url(w3://a/) | }
            text/html | <img srcset="           | 'w3://a/, '  | ">
            text/html | <a href=w3://a/><style> | url(w3://a/) | </style>
            """)
    void rewritesNoMoreThanSoManyLinks(String type, String before, String link, String after) {
        String rewritten = rewrite(type, before + link.repeat(Edit.MOST + 5) + after, UTF_8);

        assertThat(Pattern.compile("gw.test").matcher(rewritten).results().count())
                .isEqualTo(Edit.MOST);
    }

    @Test
    void knowsWhichFunctionIsOpenAtAnyDepth() {
        String css = ")image-set(" + "a((".repeat(1000) + "'w3://a/'" + "))".repeat(1000) + "'%s')'w3://a/'";

        assertThat(rewrite("text/css", css.formatted("w3://a/"), UTF_8)).isEqualTo(css.formatted("//a.1.gw.test:8/"));
    }

    private static String rewrite(String type, String text, Charset charset) {
        return new Rewriter(VIEW, false)
                .rewrite(Headers.of("Content-Type", type), Bytes.wrap(text.getBytes(charset)))
                .map(done -> new String(done.body().toArray(), charset))
                .orElse(text);
    }

    @Test
    void aNameIsReadThroughItsReferencesAndNeverInTheWrongCharset() {
        assertThat(rewrite("text/html", "<a href=web3://stra&szlig;e.eth><a href=web3://&#x1F680;🚀🚀.eth>", UTF_8))
                .isEqualTo("<a href=//xn--strae-oqa.eth.1.gw.test:8/><a href=//xn--158haa.eth.1.gw.test:8/>");
        assertThat(rewrite("text/html; charset=gbk", "<a href=web3://茅.eth>", Charset.forName("GBK")))
                .isEqualTo("<a href=//gw.test:8/茅.eth:1/>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            rel=stylesheet integrity=h   | a.css                       | a.css?lintel-exact
            rel=preload as=style integrity=h | /a.css?v=1#x            | /a.css?v=1&amp;lintel-exact#x
            rel=stylesheet integrity=h   | web3://a.eth                | //a.eth.1.gw.test:8/?lintel-exact
            rel=stylesheet integrity=h   | https://a.eth.1.gw.test:8/a | https://a.eth.1.gw.test:8/a?lintel-exact
            rel=stylesheet integrity=h   | https://cdn.test/a.css      | https://cdn.test/a.css
            rel=stylesheet integrity=h   | data:text/css;a             | data:text/css;a
            rel=modulepreload integrity=h | a.js                       | a.js
            rel=stylesheet               | a.css                       | a.css
            """)
    void marksALinkThatPinsASheetOfThisGateway(String attributes, String href, String marked) {
        assertThat(rewrite("text/html", "<link href='" + href + "' " + attributes + ">", UTF_8))
                .isEqualTo("<link href='" + marked + "' " + attributes + ">");
    }

    @Test
    void translatesALinkHeader() {
        assertThat(PinnedLinks.inHeader(
                        "<web3://a.eth/a,b.css>; as=style; integrity=\"a,b\", </b.css>; as=style", LINKS))
                .isEqualTo(
                        "<//a.eth.1.gw.test:8/a,b.css?lintel-exact>; as=style; integrity=\"a,b\", </b.css>; as=style");
    }

    @Test
    void leavesStylesThatAPolicyAllowsByTheirHashes() {
        String styles = "<style>a{b:url(web3://a.eth/)}</style><p style='a:url(web3://a.eth/)'>";
        String policy = "style-src 'unsafe-hashes' 'sha256-a'";
        String stated = "<meta http-equiv=Content-Security-Policy content=\"" + policy + "\">" + styles;

        assertThat(rewrite("text/html", stated, UTF_8)).isEqualTo(stated);
        assertThat(new Rewriter(VIEW, false).rewrite(HTML.with("Content-Security-Policy", policy), Bytes.utf8(styles)))
                .isEmpty();
        assertThat(ContentPolicy.pinsStyles("default-src 'sha256-a'; style-src 'unsafe-inline'"))
                .isFalse();
    }

    /** The page links to one site by its name, and to one that no host can stand for. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            web3:                 | *.1.gw.test:8 *.5.gw.test:8 gw.test:8/ADDRESS@b.eth:1/ | at.test/A.eth:5/ at.test/ADDRESS@b.eth:1/
            WTTP:                 | *.1.wttp.gw.test:8 *.5.wttp.gw.test:8                  | at.test/wttp/
            web3://a.eth:5/img/   | a.eth.5.gw.test:8/img/                                 | at.test/a.eth:5/img/ at.test/A.eth:5/img/
            web3://c.eth          | c.eth.1.gw.test:8                                      | at.test/c.eth:1/
            web3://c.eth:*        | c.eth.1.gw.test:8 c.eth.5.gw.test:8                    | at.test/c.eth:1/ at.test/c.eth:5/
            web3://*.eth:5        | *.eth.5.gw.test:8                                      | at.test/A.eth:5/
            https://web3:         | ''                                                     | ''
            """)
    void aPolicyGainsThePlacesOfTheSitesThatItAllows(String source, String byHost, String byPath) {
        String policy = "img-src 'self' " + source + "%s; report-uri web3://a.eth/";
        String page = "<meta http-equiv=content-security-policy content=\"" + policy + "\">";
        Map.of(VIEW, byHost, new GatewayView(new GatewayLinks("", true), "at.test", CHAINS, Optional.empty()), byPath)
                .forEach((view, added) -> {
                    Rewriter.Rewritten made = new Rewriter(view, false)
                            .rewrite(
                                    HTML.with("Content-Security-Policy", policy.formatted("")),
                                    Bytes.utf8(page.formatted("") + "<img src=web3://A.eth:5/i><img src=web3://"
                                            + ADDRESS + "@b.eth>"))
                            .orElseThrow();
                    String gained = (" " + added.replace("ADDRESS", ADDRESS)).stripTrailing();

                    assertThat(made.headers().joined("Content-Security-Policy")).isEqualTo(policy.formatted(gained));
                    assertThat(made.body().text()).startsWith(page.formatted(gained));
                });
    }

    @Test
    void aPolicyGrowsOnlySoFar() {
        String policy = "img-src" + " web3:".repeat(5000);

        assertThat(new PolicySources(VIEW, List.of()).translate(policy).length() - policy.length())
                .isBetween(4096, 8192);
    }
}
