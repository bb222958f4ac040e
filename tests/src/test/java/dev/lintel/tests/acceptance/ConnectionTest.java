package dev.lintel.tests.acceptance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Stage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Hits after a connection's first request are written by a path of their own, which must not show. */
class ConnectionTest {
    private final Pages pages = Pages.deploy(Stage.CHAIN)
            .set("/hot", "<hot é>", Pages.EVENTS, "X-Word: é")
            .set("/slow", "<slow>", "Cache-Control: no-store");
    private final String hot = get("/hot", "");

    @BeforeEach
    void warm() {
        Stage.gateway();
        IntStream.range(0, 3).forEach(i -> Stage.LINTEL.awaitHit(pages.site(), "/hot", "<hot é>"));
    }

    @Test
    void everyHitOnAConnectionIsTheSameBytes() throws IOException {
        String[] responses = exchange(hot.repeat(2000) + get("/hot", "Connection: close\r\n"))
                .split("(?=HTTP/1.1 )");
        assertThat(responses).hasSize(2001);
        assertThat(Stream.of(responses).limit(2000).distinct())
                .singleElement()
                .asString()
                .contains("X-Word: é\r\n", "lintel; hit")
                .endsWith("\r\n\r\n<hot é>");
    }

    @Test
    void thousandsOfRequestsBehindAMissAreAllAnswered() throws IOException {
        String all = exchange(get("/slow", "")
                + "GET /v1 HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(3000)
                + get("/hot", "Connection: close\r\n"));
        assertThat(all.split("HTTP/1.1 200 OK")).hasSize(3003);
    }

    @Test
    void hitsWaitTheirTurnBehindAMissABodyAndAHead() throws IOException {
        String all = exchange(hot + hot + get("/slow", "") + hot
                + get("/hot", "Content-Length: 3\r\nExpect: 100-continue\r\n") + "abc" + get("/slow", "") + hot
                + get("/hot", "Transfer-Encoding: chunked\r\n") + "1\r\na\r\n0\r\n\r\n" + hot.replace("GET", "HEAD")
                + get("/slow", "Connection: close\r\n"));
        assertThat(Pattern.compile("<(\\w+)").matcher(all).results().map(found -> found.group(1)))
                .containsExactly("hot", "hot", "slow", "hot", "hot", "slow", "hot", "hot", "slow");
    }

    private String get(String target, String headers) {
        return "GET " + target + " HTTP/1.1\r\nHost: " + Lintel.hostOf(pages.site()) + "\r\n" + headers + "\r\n";
    }

    private static String exchange(String requests) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), Stage.LINTEL.port)) {
            socket.setSoTimeout((int) Rig.PATIENCE.toMillis());
            CompletableFuture<byte[]> responses = CompletableFuture.supplyAsync(
                    () -> Rig.unchecked(() -> socket.getInputStream().readAllBytes()));
            socket.getOutputStream().write(requests.getBytes(UTF_8));
            return new String(responses.join(), UTF_8);
        }
    }
}
