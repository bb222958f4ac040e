package dev.lintel.protocols.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import io.vertx.core.Vertx;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutboundClientTest {
    private static final Vertx VERTX = Vertx.vertx();
    private static final List<String> SEEN = new CopyOnWriteArrayList<>();
    private static int port;

    @BeforeAll
    static void listen() {
        port = VERTX.createHttpServer()
                .requestHandler(request -> {
                    SEEN.add(request.getHeader("Host") + request.uri());
                    String to = request.getParam("to");
                    if (to != null) {
                        request.response()
                                .setStatusCode(302)
                                .putHeader("Location", to)
                                .end();
                        return;
                    }
                    switch (request.path()) {
                        case "/moved" ->
                            request.response()
                                    .setStatusCode(302)
                                    .putHeader("Location", "/here")
                                    .end();
                        case "/loop" ->
                            request.response()
                                    .setStatusCode(302)
                                    .putHeader("Location", "/loop")
                                    .end();
                        case "/to-file" ->
                            request.response()
                                    .setStatusCode(302)
                                    .putHeader("Location", "file:///nothing")
                                    .end();
                        case "/large" -> request.response().end("x".repeat(101));
                        case "/never" -> request.response().setChunked(true).write("x");
                        default -> request.response().end("here");
                    }
                })
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .actualPort();
    }

    @AfterAll
    static void stop() {
        VERTX.close();
    }

    @BeforeEach
    void forget() {
        SEEN.clear();
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"})
    void refusesLoopbackHoweverItIsSpelled(String host) {
        assertThatThrownBy(() -> get(PublicAddresses::contains, "http://" + host + ":" + port + "/"))
                .matches(LintelException.of(Problem.TARGET_REFUSED));
        assertThat(SEEN).isEmpty();
    }

    @Test
    void followsARedirectAndKeepsTheHostName() {
        assertThat(get(any -> true, "http://localhost:" + port + "/moved")).isEqualTo("here");
        assertThat(SEEN).containsExactly("localhost:" + port + "/moved", "localhost:" + port + "/here");
    }

    @ParameterizedTest
    @CsvSource({
        "/dir/file, ?v=2, /dir/file?v=2",
        "/dir/file, a b|c, /dir/a%20b%7Cc",
        "/dir/file, Ã©, /dir/%C3%A9",
        "'', next, /next"
    })
    void readsARedirectAsBrowsersDo(String path, String location, String expected) {
        get(any -> true, url(path + "?to=" + Percent.encode(location)));

        assertThat(SEEN).last().isEqualTo("127.0.0.1:" + port + expected);
    }

    @Test
    void checksAgainOnARedirect() {
        AtomicBoolean first = new AtomicBoolean(true);

        assertThatThrownBy(() -> get(any -> first.getAndSet(false), url("/moved")))
                .matches(LintelException.of(Problem.TARGET_REFUSED));
        assertThat(SEEN).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"/loop, redirected more than 5", "/to-file, not an http or https URL", "/large, limit of 100 bytes"})
    void stopsAtItsLimits(String path, String cause) {
        assertThatThrownBy(() -> get(any -> true, url(path))).hasMessageContaining(cause);
    }

    @Test
    void givesUpOnABodyThatNeverEnds() {
        OutboundClient client = new OutboundClient(VERTX, any -> true, 100, Duration.ofMillis(200));

        assertThatThrownBy(() -> client.get(url("/never")).await().indefinitely())
                .hasMessageContaining("did not answer within 200 ms");
    }

    private static String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    private static String get(Predicate<InetAddress> allowed, String url) {
        return new OutboundClient(VERTX, allowed, 100, Duration.ofSeconds(30))
                .get(url)
                .await()
                .indefinitely()
                .body()
                .toString();
    }
}
