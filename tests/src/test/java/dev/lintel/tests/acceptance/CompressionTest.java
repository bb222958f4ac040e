package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Stage;
import dev.lintel.tests.rig.WttpSite;
import io.smallrye.mutiny.Multi;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CompressionTest {
    private static final String PLAIN = "Content-Type: text/plain";
    private static final String BROWSERS = "Accept-Encoding: gzip, deflate, br, zstd";

    private final Pages pages = Pages.deploy(CHAIN);
    private final Site site = pages.site();
    private final String text = (site + "\n").repeat(40);

    @Test
    void textIsCompressedOnceForEachBodyAndCoding() {
        pages.set("/a", text, PLAIN, Pages.EVENTS).set("/same", text, PLAIN);
        double before = gateway().metric("lintel_compressions_total");
        Set<String> tags = new HashSet<>();

        for (String target : List.of("/a", "/a", "/a", "/a", "/same")) {
            for (String coding : List.of("br", "gzip", "identity")) {
                Reply reply = LINTEL.get(site, target, "Accept-Encoding: " + coding);
                assertThat(List.of(codingOf(reply), decoded(reply), reply.header("Vary")))
                        .containsExactly(coding, text, "Accept-Encoding");
                assertThat(LINTEL.get(
                                site, target, "Accept-Encoding: " + coding, "If-None-Match: " + reply.header("ETag")))
                        .matches(same -> same.status() == 304 && same.header("Vary") != null);
                tags.add(reply.header("ETag"));
            }
        }
        assertThat(tags).hasSize(3);
        assertThat(LINTEL.metric("lintel_compressions_total")).isEqualTo(before + 2);
    }

    @Test
    void aRangeIsOfTheStoredBytesAndNeverGoesOnFromCompressedOnes() {
        pages.set("/", text, PLAIN, Pages.EVENTS);
        String packed = gateway().get(site, "/", BROWSERS).header("ETag");

        assertThat(LINTEL.get(site, "/", BROWSERS, "Range: bytes=0-1")).hasToString("206 lintel; hit '0x'");
        assertThat(LINTEL.get(site, "/", BROWSERS, "Range: bytes=0-1", "If-Range: " + packed))
                .matches(whole -> whole.status() == 200 && decoded(whole).equals(text));
    }

    @Test
    void whatMustNotOrNeedNotBeCompressedIsLeftAlone() {
        pages.set("/exact", text, PLAIN, "Cache-Control: no-transform")
                .set("/digest", text, PLAIN, "Content-Digest: sha-256=:AA==:")
                .set("/image", text, "Content-Type: image/png")
                .set("/tiny", "a", PLAIN)
                .set("/", text, PLAIN);
        gateway();

        assertThat(Stream.of("/exact", "/digest", "/image", "/tiny")
                        .map(target -> codingOf(LINTEL.get(site, target, BROWSERS))))
                .containsOnly("identity");
        assertThat(codingOf(LINTEL.get(site, "/", BROWSERS, "Cache-Control: no-transform")))
                .isEqualTo("identity");
    }

    @Test
    void aRewrittenPageIsCompressedAndSoIsAWttpFileWithItsHead() {
        pages.set("/", text + "<a href=web3://a.eth>", "Content-Type: text/html");
        WttpSite wttp = WttpSite.deploy(Stage.ESP).put("/a.txt", text);
        Reply page = gateway().get(site, "/", BROWSERS);
        Reply head = Rig.join(LINTEL.request("HEAD", wttp.host(), "/a.txt", BROWSERS));
        Reply file = LINTEL.get(wttp.host(), "/a.txt", BROWSERS);

        assertThat(List.of(codingOf(page), codingOf(file), decoded(file))).containsExactly("br", "br", text);
        assertThat(decoded(page)).contains("//a.eth.1.localhost");
        assertThat(List.of(head.header("ETag"), head.header("Content-Length")))
                .containsExactly(file.header("ETag"), "" + file.body().size());
    }

    private static String codingOf(Reply reply) {
        return requireNonNullElse(reply.header("Content-Encoding"), "identity");
    }

    private static String decoded(Reply reply) {
        return codingOf(reply).equals("identity")
                ? reply.text()
                : Bytes.concat(Rig.join(new ContentCoding(codingOf(reply))
                                .decode(Multi.createFrom().item(reply.body()), 1 << 20)
                                .collect()
                                .asList()))
                        .text();
    }
}
