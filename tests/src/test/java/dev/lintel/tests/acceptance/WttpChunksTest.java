package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.PROXY;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.protocols.wttp.WttpMethod;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which of a WTTP file's data points are read, and when a cached one stops being served. */
class WttpChunksTest {
    /** Storage of its own, so that no other test has warmed the cache. */
    private final Esp esp = Esp.deploy(CHAIN);

    private final WttpSite site = WttpSite.deploy(esp).put("/file", "a", "bcd", "efghij", "kl");

    @AfterEach
    void behave() {
        PROXY.behave();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bytes=0-0   | a       | bytes 0-0/12    | 1
            bytes=2-4   | cde     | bytes 2-4/12    | 2
            bytes=4-9   | efghij  | bytes 4-9/12    | 1
            bytes=-1    | l       | bytes 11-11/12  | 1
            bytes=9-    | jkl     | bytes 9-11/12   | 2
            bytes=11-99 | l       | bytes 11-11/12  | 1
            bytes=12-   | ''      | bytes */12      | 0
            chunks=0-0  | a       | chunks 0-0/4    | 1
            chunks=1-2  | bcdefghij | chunks 1-2/4  | 2
            chunks=-1   | kl      | chunks 3-3/4    | 1
            chunks=4-   | ''      | chunks */4      | 0
            """)
    void aRangeReadsOnlyTheChunksThatItTouches(String range, String body, String contentRange, int reads) {
        Reply reply = get("/file", "Range: " + range);

        assertThat(List.of(reply.status(), reply.text(), reply.header("Content-Range")))
                .isEqualTo(List.of(body.isEmpty() ? 416 : 206, body, contentRange));
        assertThat(reads()).isEqualTo(reads);
    }

    @Test
    void ifRangeGivesTheWholeFileOnceItHasChanged() {
        String etag = get("/file").header("ETag");
        assertThat(get("/file", "Range: bytes=0-0", "If-Range: " + etag)).hasToString("206 lintel; hit 'a'");

        site.patch("/file", 0, "A");

        assertThat(get("/file", "Range: bytes=0-0", "If-Range: " + etag).text()).isEqualTo("Abcdefghijkl");
    }

    @Test
    void locateListsTheChunksWithoutReadingThem() {
        JsonNode all =
                Rig.join(gateway().request("LOCATE", site.host(), "/file")).json();
        String route = "/v1/wttp/31337/" + site.address() + "/locate?path=/file";

        assertThat(List.of(all.get("totalChunks").asInt(), all.get("totalSize").asInt()))
                .containsExactly(4, 12);
        assertThat(all.get("chunks"))
                .extracting(chunk -> chunk.get("size").asInt())
                .containsExactly(1, 3, 6, 2);
        assertThat(all.at("/chunks/1/address").asText())
                .isEqualTo(EspFormat.addressOf(Bytes.utf8("bcd")).hex());
        assertThat(LINTEL.api(route).json()).isEqualTo(all);
        assertThat(LINTEL.api(route + "&range=chunks=-2").json().findValuesAsText("index"))
                .containsExactly("2", "3");
        assertThat(LINTEL.api(route + "&range=bytes=1-4").json().findValuesAsText("index"))
                .containsExactly("1", "2");
        assertThat(LINTEL.api(route + "&range=chunks=9-").status()).isEqualTo(416);
        assertThat(reads()).isZero();
    }

    @Test
    void aHitMakesNoCallAndAChangeToOneChunkReadsOneChunk() {
        get("/file");
        long calls = PROXY.callsTo(site.address()) + PROXY.callsTo(esp.storage());
        CHAIN.mine(1);
        assertThat(get("/file")).hasToString("200 lintel; hit 'abcdefghijkl'");
        assertThat(PROXY.callsTo(site.address()) + PROXY.callsTo(esp.storage())).isEqualTo(calls);

        site.patch("/file", 2, "NEW");

        assertThat(get("/file").text()).isEqualTo("abcdNEWkl");
        assertThat(reads()).isEqualTo(5);
    }

    @Test
    void aHitOnTheListAloneIsNotCalledAHit() {
        get("/file", "Range: bytes=0-0");

        assertThat(get("/file")).hasToString("200 lintel; fwd=partial 'abcdefghijkl'");
    }

    @Test
    void aDataPointIsReadOnceWhateverSharesIt() {
        WttpSite other = WttpSite.deploy(esp).put("/copy", "kl", "kl", "bcd");
        gateway();
        Promise<Void> release = PROXY.hold(Esp::isRead);
        List<Future<Reply>> together = Stream.generate(() -> LINTEL.request("GET", site.host(), "/file"))
                .limit(50)
                .toList();
        Rig.eventually().until(() -> reads() > 0);
        release.complete();

        assertThat(together.stream().map(reply -> Rig.join(reply).text())).containsOnly("abcdefghijkl");
        assertThat(LINTEL.get(other.host(), "/copy").text()).isEqualTo("klklbcd");
        assertThat(reads()).isEqualTo(4);
    }

    @Test
    void aColdFileIsReadInParallelBatchesAtOneBlockAndSentInOrder() {
        List<Bytes> chunks = IntStream.range(0, 40)
                .mapToObj(i -> Bytes.utf8("%08d".formatted(i).repeat(2048)))
                .toList();
        site.put("/large", WttpSite.PLAIN_TEXT, chunks);
        gateway();
        Promise<Void> release = PROXY.hold(Esp::isRead);

        Future<Reply> reply = LINTEL.request("GET", site.host(), "/large");
        Rig.eventually().alias("every batch is sent before any is answered").until(() -> reads() == 40);
        CHAIN.mine(1);
        release.complete();

        assertThat(Rig.join(reply).body().equals(Bytes.concat(chunks))).isTrue();
        assertThat(List.copyOf(PROXY.calls).stream()
                        .filter(this::isReadOfOurs)
                        .map(call -> call.at("/params/1"))
                        .distinct())
                .singleElement()
                .matches(block -> block.has("blockHash"));
    }

    @Test
    void aForgedChunkIsNeverSent() {
        gateway();
        EspTest.forge(PROXY);
        assertThat(get("/file").status()).isEqualTo(502);

        PROXY.behave();

        assertThat(get("/file").text()).isEqualTo("abcdefghijkl");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            put             | /docs/ /docs/index.html
            patch           | /docs/ /docs/index.html
            define          | /docs/ /docs/index.html
            delete          | /docs/ /docs/index.html
            default header  | /docs/ /docs/index.html /file
            grant           | /docs/ /docs/index.html /file
            site admin      | /docs/ /docs/index.html /file
            another site    | ''
            """)
    void theSitesOwnEventsClearWhatTheyChange(String change, String cleared) {
        List<String> targets = List.of("/docs/", "/docs/index.html", "/file");
        site.put("/docs/index.html", "old");
        targets.forEach(this::get);

        switch (change) {
            case "put" -> site.put("/docs/index.html", "new");
            case "patch" -> site.patch("/docs/index.html", 1, "er");
            case "define" -> site.define("/docs/index.html", new WttpSite.Rules().cache(false, 3, ""));
            case "delete" -> site.delete("/docs/index.html");
            case "default header" -> site.byDefault(new WttpSite.Rules().only(WttpMethod.HEAD));
            case "grant" -> site.grant(Bytes.utf8("BLACKLIST_ROLE").keccak(), Address.ZERO);
            case "site admin" ->
                site.send("changeSiteAdmin(bytes32)", Bytes.utf8("other").keccak());
            default -> WttpSite.deploy(esp).put("/file", "x");
        }

        assertThat(targets.stream().filter(target -> !get(target).isHit()).collect(joining(" ")))
                .isEqualTo(cleared);
    }

    @Test
    void aWriteIsOneEventInTheFeedAndAStarInANameIsNoWildcard() {
        site.put("/a*b", "old");
        get("/a*b");
        String feed = "/v1/feeds/invalidations?contract=" + site.address();

        String transaction = CHAIN.rpc(
                        "eth_getBlockByNumber",
                        "0x"
                                + Long.toHexString(
                                        site.put("/a*b", "n", "e", "w").chain().head()),
                        false)
                .at("/transactions/0")
                .asText();

        assertThat(get("/a*b").text()).isEqualTo("new");
        assertThat(LINTEL.events(
                        feed,
                        "oldest",
                        event -> event.at("/data/transactionHash").asText().equals(transaction),
                        1))
                .singleElement()
                .satisfies(event -> assertThat(event.at("/data/paths")).hasToString("[\"/a%2Ab\"]"));
    }

    private long reads() {
        return PROXY.count(this::isReadOfOurs);
    }

    private boolean isReadOfOurs(ObjectNode call) {
        return Esp.isRead(call)
                && call.at("/params/0/to").asText().equals(esp.storage().hex());
    }

    private Reply get(String target, String... headers) {
        return gateway().get(site.host(), target, headers);
    }
}
