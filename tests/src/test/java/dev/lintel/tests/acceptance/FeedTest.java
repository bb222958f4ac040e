package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.BASE;
import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Schemas;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeedTest {
    private static final String FEED = "/v1/feeds/invalidations";

    private final Pages pages = Pages.deploy(CHAIN);
    private final String ofSite = FEED + "?contract=" + pages.address().checksummed();
    private final String start =
            gateway().api(FEED + "?after=newest").json().get("next").asText();

    /** A reader of server-sent events. */
    private static final class Listener implements AutoCloseable {
        private final Queue<String> pieces = new ConcurrentLinkedQueue<>();
        private final HttpClientResponse response;

        Listener(String target, String... headers) {
            String[] all = Stream.concat(Stream.of("Accept: text/event-stream"), Stream.of(headers))
                    .toArray(String[]::new);
            response = Rig.join(Reply.open(LINTEL.port, "GET", "localhost", target, all)
                    .compose(request -> request.send()
                            .map(begun -> begun.exceptionHandler(closed -> {})
                                    .handler(piece -> pieces.add(piece.toString())))));
        }

        /** Waits for a number of events, and gives the fields of each. */
        List<Map<String, String>> events(int count) {
            return Rig.eventually()
                    .until(
                            () -> wholeFrames(String.join("", pieces))
                                    .filter(frame -> frame.contains("data: "))
                                    .map(frame -> frame.lines()
                                            .map(line -> line.split(": ", 2))
                                            .collect(Collectors.toMap(field -> field[0], field -> field[1])))
                                    .toList(),
                            events -> events.size() >= count);
        }

        private static Stream<String> wholeFrames(String received) {
            return Stream.of(
                    received.substring(0, received.lastIndexOf("\n\n") + 1).split("\n\n"));
        }

        @Override
        public void close() {
            response.request().reset();
        }
    }

    @Test
    void aPageOfTheFeedTellsWhatChangedAndWhere() {
        JsonNode receipt = pages.clear("/a", "/b\n\ndata: forged");

        JsonNode event = eventsAfter(ofSite, 1).get(0);

        assertThat(Schemas.faultsOf(event)).isEmpty();
        assertThat(event.get("id").asText()).isEqualTo(receipt.get("blockHash").asText() + ":0");
        assertThat(event.at("/data/transactionHash")).isEqualTo(receipt.get("transactionHash"));
        assertThat(event.at("/data/paths")).extracting(JsonNode::asText).containsExactly("/a", "/b\n\ndata: forged");
    }

    @Test
    void pagesFollowOneAnotherAndFiltersApply() {
        Pages onBase = Pages.deploy(BASE);
        onBase.clear("/far");
        Pages.deploy(CHAIN).clear("/neighbour");
        IntStream.range(0, 5).forEach(i -> pages.clear("/" + i));

        assertThat(eventsAfter(ofSite + "&limit=2", 5))
                .extracting(FeedTest::firstPath)
                .containsExactly("/0", "/1", "/2", "/3", "/4");
        assertThat(eventsAfter(FEED + "?chainId=8453", 1))
                .extracting(FeedTest::firstPath)
                .containsExactly("/far");
    }

    @Test
    void whoeverHearsOfAChangeGetsTheNewPage() {
        pages.set("/", "0", Pages.EVENTS);
        try (Listener listener = new Listener(ofSite)) {
            for (int version = 1; version <= 3; version++) {
                LINTEL.awaitHit(pages.site(), "/", "" + (version - 1));
                pages.put("/", "" + version, Pages.EVENTS);
                listener.events(version);

                assertThat(LINTEL.get(pages.site(), "/").text()).isEqualTo("" + version);
            }
        }
    }

    @Test
    void aStreamResumesWhereItStopped() {
        String lastId;
        try (Listener listener = new Listener(ofSite)) {
            pages.clear("/first\n\ndata: forged");
            lastId = listener.events(1).get(0).get("id");
        }
        pages.clear("/while-away");

        try (Listener listener = new Listener(ofSite + "&after=" + start, "Last-Event-ID: " + lastId)) {
            assertThat(listener.events(1)).singleElement().satisfies(frame -> {
                assertThat(frame.get("event")).isEqualTo("cache.invalidated");
                assertThat(firstPath(Rig.json(frame.get("data")))).isEqualTo("/while-away");
            });
        }
    }

    @Test
    void aCursorThatIsTooOldGetsAnExplicitReset() {
        Reply page = LINTEL.api(FEED + "?after=1-0");

        assertThat(page.status()).isEqualTo(410);
        assertThat(page.json().get("reset").asBoolean()).isTrue();
        assertThat(LINTEL.api(FEED + "?after=" + page.json().get("next").asText())
                        .status())
                .isEqualTo(200);
        try (Listener listener = new Listener(ofSite, "Last-Event-ID: 1-0")) {
            assertThat(listener.events(1).get(0)).containsEntry("event", "reset");
            pages.clear("/after");
            assertThat(listener.events(2).get(1).get("data")).contains("/after");
        }
    }

    @Test
    void aReorgIsAnnouncedForWhatItUndid() {
        Runnable reorg = CHAIN.bookmark();
        pages.clear("/undone");
        gateway();

        reorg.run();
        CHAIN.mine(2);

        assertThat(eventsAfter(ofSite, 2))
                .extracting(event -> event.at("/data/reason").asText() + " " + firstPath(event))
                .containsExactly("event /undone", "reorg /undone");
    }

    @Test
    void aReaderThatStopsReadingIsDroppedAndCostsNoOneElse() throws IOException {
        int events = 150;
        Rig.eventually().until(() -> LINTEL.metric("lintel_feed_readers") == 0);
        try (Socket stalled = new Socket();
                Listener healthy = new Listener(ofSite)) {
            stalled.setReceiveBufferSize(1024);
            // Not through a balancer, whose buffers would read for it.
            stalled.connect(new InetSocketAddress(
                    InetAddress.getLoopbackAddress(), LINTEL.instances().get(0).port));
            stalled.getOutputStream()
                    .write(("GET " + ofSite + " HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n\r\n")
                            .getBytes(UTF_8));
            Rig.eventually().until(() -> LINTEL.metric("lintel_feed_readers") == 2);

            Buffer large = Buffer.buffer(purge("[\"/" + "x".repeat(60_000) + "\"]"));
            for (int sent = 0; sent < events; sent += 10) {
                List<Future<Reply>> purges = Stream.generate(() -> Reply.send(
                                LINTEL.port, "POST", "localhost", "/v1/cache/purge", large, LINTEL.authorization()))
                        .limit(10)
                        .toList();
                assertThat(purges).allMatch(purge -> Rig.join(purge).status() == 200);
            }

            assertThat(healthy.events(events)).hasSize(events);
            Rig.eventually().until(() -> LINTEL.metric("lintel_feed_readers") == 1);
            stalled.setSoTimeout((int) Rig.PATIENCE.toMillis());
            assertThat(stalled.getInputStream().readAllBytes().length)
                    .as("what it got before its connection was closed")
                    .isLessThan(events * 60_000);
            assertThat(LINTEL.log()).doesNotContain("Failed on");
        }
    }

    @Test
    void aPurgeClearsItsPathsAndIsAnnounced() {
        pages.set("/a", "old", "Cache-Control: max-age=3600").set("/b", "old", Pages.EVENTS);
        gateway().awaitHit(pages.site(), "/a", "old");
        LINTEL.awaitHit(pages.site(), "/b", "old");

        Reply purged = LINTEL.post("/v1/cache/purge", "\uFEFF" + purge("[\"/a\"]"), LINTEL.authorization());

        assertThat(Schemas.faultsOf(purged.json())).isEmpty();
        assertThat(List.of(
                        LINTEL.get(pages.site(), "/a").isHit(),
                        LINTEL.get(pages.site(), "/b").isHit()))
                .containsExactly(false, true);
        assertThat(eventsAfter(ofSite, 1)).containsExactly(purged.json());
    }

    @Test
    void aPurgeNeedsTheToken() {
        assertThat(LINTEL.post("/v1/cache/purge", purge("[\"*\"]")).status()).isEqualTo(401);
        assertThat(LINTEL.post("/v1/cache/purge", purge("[\"*\"]"), "Authorization: Bearer wrong")
                        .status())
                .isEqualTo(401);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ["/a*"]              | paths has '/a*'
            ["a"]                | paths has 'a'
            []                   | paths must be a list
            "/a"                 | paths must be a list
            null                 | paths is missing
            ["/"],"path":1       | Unknown field 'path'
            ["/"],"chainId":1    | Duplicate field
            ["/"                 | not valid JSON at line 1
            """)
    void aBadPurgeNamesTheField(String paths, String cause) {
        Reply reply = LINTEL.post("/v1/cache/purge", purge(paths), LINTEL.authorization());

        assertThat(reply.status()).isEqualTo(400);
        assertThat(reply.detail()).contains(cause);
    }

    @Test
    void aBadQueryOrAnOversizedBodyIsRefused() {
        assertThat(LINTEL.api(FEED + "?chain=1").detail()).contains("Unknown parameter 'chain'");
        assertThat(LINTEL.api(FEED + "?contract=0x12").detail()).contains("contract must be an address");
        assertThat(LINTEL.api(FEED + "?after=yesterday").detail()).contains("is not a cursor");
        assertThat(LINTEL.post("/v1/cache/purge", " ".repeat(70_000), LINTEL.authorization())
                        .status())
                .isEqualTo(413);
    }

    private String purge(String paths) {
        return "{\"chainId\":31337,\"contract\":\"" + pages.address() + "\",\"paths\":" + paths + "}";
    }

    private List<JsonNode> eventsAfter(String target, int count) {
        return LINTEL.events(target, start, event -> true, count);
    }

    private static String firstPath(JsonNode event) {
        return event.at("/data/paths/0").asText();
    }
}
