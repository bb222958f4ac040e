package dev.lintel.protocols.outbound;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Chunk;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two readers go on from one chunk. The second has to ask the server again. */
class RemoteBodyTest {
    private static final Vertx VERTX = Vertx.vertx(new VertxOptions().setUseDaemonThread(true));
    private static final String BODY =
            IntStream.range(0, 60_000).mapToObj(Integer::toString).collect(joining(" "));

    @ParameterizedTest
    @CsvSource({"ranges, true", "tagged, true", "bare, true", "retagged, false", "altered, false"})
    void theSecondReaderGetsTheSameBodyOrAFailure(String server, boolean same) {
        AtomicInteger requests = new AtomicInteger();
        HttpServer http = VERTX.createHttpServer()
                .requestHandler(request -> {
                    int count = requests.incrementAndGet();
                    HttpServerResponse response = request.response();
                    if (!server.equals("bare") && !server.equals("altered")) {
                        response.putHeader("ETag", server.equals("retagged") ? "v" + count : "v");
                    }
                    String range = request.getHeader("Range");
                    int from = server.equals("ranges") && range != null
                            ? Integer.parseInt(range.replaceAll("\\D", ""))
                            : 0;
                    response.setStatusCode(from > 0 ? 206 : 200)
                            .putHeader(
                                    "Content-Range", "bytes " + from + "-" + (BODY.length() - 1) + "/" + BODY.length())
                            .end((server.equals("altered") && count > 1 ? "!" + BODY.substring(1) : BODY)
                                    .substring(from));
                })
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
        OutboundClient client = new OutboundClient(VERTX, any -> true, 100, Duration.ofSeconds(30));
        OutboundClient.Target target = new OutboundClient.Target("http://127.0.0.1:" + http.actualPort(), false);
        Chunk first = client.open(target, Map.of())
                .chain(download -> RemoteBody.of(client, target, download, 1 << 20))
                .await()
                .indefinitely();

        assertThat(textOf(first)).isEqualTo(BODY);
        if (same) {
            assertThat(textOf(first)).isEqualTo(BODY);
        } else {
            assertThatThrownBy(() -> textOf(first)).hasMessageContaining("cannot give the rest of the same body");
        }
        assertThat(requests).hasValue(2);
        http.close();
    }

    private static String textOf(Chunk first) {
        return Bytes.concat(first.andRest()
                        .map(Chunk::bytes)
                        .collect()
                        .asList()
                        .await()
                        .indefinitely())
                .text();
    }
}
