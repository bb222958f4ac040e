package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Conditions and ranges, on a site's pages and on the gateway's own files. */
class ConditionsTest {
    private final Pages pages = Pages.deploy(CHAIN);
    private final Site site = pages.site();

    @Test
    void theEtagFollowsTheBodyEvenWhenTheSitesDoesNot() {
        pages.set("/", "one", "ETag: 0", Pages.EVENTS);
        String etag = gateway().get(site, "/").header("ETag");
        for (String condition : List.of(etag, etag, "\"x\", W/" + etag, "*")) {
            assertThat(LINTEL.get(site, "/", "If-None-Match: " + condition).status())
                    .isEqualTo(304);
        }

        pages.put("/", "two", "ETag: 0", Pages.EVENTS);

        assertThat(gateway().get(site, "/", "If-None-Match: " + etag).text()).isEqualTo("two");
        assertThat(LINTEL.get(site, "/", "If-Match: " + etag).status()).isEqualTo(412);
    }

    @Test
    void datesAreComparedWithTheSitesLastModified() {
        pages.set("/", "one", "Last-Modified: Tue, 01 Jan 2030 00:00:10 GMT");

        assertThat(gateway()
                        .get(site, "/", "If-Modified-Since: Tue, 01 Jan 2030 00:00:10 GMT")
                        .status())
                .isEqualTo(304);
        assertThat(LINTEL.get(site, "/", "If-Modified-Since: Tue, 01 Jan 2030 00:00:09 GMT")
                        .status())
                .isEqualTo(200);
        assertThat(LINTEL.get(site, "/", "If-Modified-Since: Tue, 01 Jan 2030 00:00:10 GMT", "If-None-Match: \"x\"")
                        .status())
                .isEqualTo(200);
    }

    @Test
    void servesOneRangeAcrossChunks() {
        pages.set("/", "01234", "web3-next-chunk: /rest").set("/rest", "56789");

        Reply part = gateway().get(site, "/", "Range: bytes=3-6");
        Reply beyond = LINTEL.get(site, "/", "Range: bytes=10-");

        assertThat(List.of(part.status(), part.text(), part.header("Content-Range")))
                .isEqualTo(List.of(206, "3456", "bytes 3-6/10"));
        assertThat(List.of(beyond.status(), beyond.header("Content-Range"))).isEqualTo(List.of(416, "bytes */10"));
        assertThat(LINTEL.get(site, "/", "Range: bytes=-1", "If-Range: " + part.header("ETag"))
                        .text())
                .isEqualTo("9");
        assertThat(LINTEL.get(site, "/", "Range: bytes=-1", "If-Range: \"old\"").text())
                .isEqualTo("0123456789");
        assertThat(LINTEL.get(site, "/missing", "Range: bytes=0-0").status()).isEqualTo(404);
    }

    @Test
    void aHeadIgnoresARangeAndAStreamCannotMeetAnIfMatch() {
        pages.set("/", "home");

        assertThat(Rig.join(gateway().request("HEAD", Lintel.hostOf(site), "/", "Range: bytes=0-0"))
                        .status())
                .isEqualTo(200);
        assertThat(LINTEL.get(site, "/zeros/1048576/1/18", "If-Match: \"x\"").status())
                .isEqualTo(412);
    }

    @Test
    void aPackagedFileIsNotSentAgainForATagThatAProxyMadeWeak() {
        String etag = LINTEL.api("/console/main.js").header("ETag");

        assertThat(LINTEL.get("localhost", "/console/main.js", "If-None-Match: \"other\", W/" + etag)
                        .status())
                .isEqualTo(304);
    }
}
