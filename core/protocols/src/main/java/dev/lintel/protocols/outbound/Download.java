package dev.lintel.protocols.outbound;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Header;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** An HTTP response whose body is read a piece at a time. Nothing more is taken from the server than is asked for. */
public final class Download {
    private static final int PIECE = 64 * 1024;

    private final HttpClientResponse response;
    private final Context context;
    private Buffer arrived = Buffer.buffer();
    private @Nullable CompletableFuture<Bytes> wanted;
    private @Nullable Throwable failure;
    private boolean ended;

    /** Must be made where the response is delivered, before any of its body is. */
    private Download(HttpClientResponse response) {
        this.response = response;
        this.context = Vertx.currentContext();
        response.pause()
                .handler(piece -> settle(() -> arrived.appendBuffer(piece)))
                .exceptionHandler(cause -> settle(() -> failure = cause))
                .endHandler(end -> settle(() -> ended = true));
    }

    /** Cancelling it resets the request. */
    static Uni<Download> open(HttpClient client, RequestOptions options) {
        return Exchange.start(
                client, options, null, (response, outcome) -> outcome.tryComplete(new Download(response)));
    }

    public int status() {
        return response.statusCode();
    }

    public List<Header> headers() {
        return response.headers().entries().stream()
                .map(header -> new Header(header.getKey(), header.getValue()))
                .toList();
    }

    Optional<String> header(String name) {
        return Optional.ofNullable(response.getHeader(name));
    }

    /** The next piece, which is empty at the end. Reads must not overlap. */
    Uni<Bytes> read() {
        return Uni.createFrom().completionStage(() -> {
            CompletableFuture<Bytes> piece = new CompletableFuture<>();
            context.runOnContext(now -> settle(() -> wanted = piece));
            return piece;
        });
    }

    public void close() {
        context.runOnContext(now -> {
            if (!ended) {
                response.request().reset();
            }
        });
    }

    /** Runs on the response's own thread, as does every change of state. */
    private void settle(Runnable change) {
        change.run();
        CompletableFuture<Bytes> reader = wanted;
        if (reader == null) {
            return;
        }
        if (failure != null && !ended) {
            wanted = null;
            reader.completeExceptionally(failure);
        } else if (ended || arrived.length() >= PIECE) {
            Bytes piece = Bytes.wrap(arrived.getBytes());
            wanted = null;
            arrived = Buffer.buffer();
            reader.complete(piece);
        } else {
            response.fetch(1);
        }
    }
}
