package dev.lintel.functions.represent;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.http.ClientConnections;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Content;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.ApiHeaders;
import dev.lintel.service.internals.VertxInternals;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A response that is ready to be written. Its head is held back until the first piece of the body is in hand, so a
 * failure up to then can still be answered with a status of its own.
 */
public record Outgoing(int status, MultiMap headers, Content body) {
    /** Vert.x copies what it is given to write, so each connection holds up to this much of its own. */
    public static final int SLICE = 64 << 10;

    private static final Duration SLOWEST_SLICE = Duration.ofSeconds(60);
    private static final Content NOTHING = Content.of(Bytes.EMPTY);

    /** For an answer of the API that may be large, and so is sent at its reader's pace and within its request's budget. */
    public static Outgoing json(Record json) {
        Bytes body = Json.bytes(json);
        return new Outgoing(
                200, ApiHeaders.set(MultiMap.caseInsensitiveMultiMap(), ApiHeaders.JSON, body), Content.of(body));
    }

    /** The same, as a 202 that says where to look next. */
    public Outgoing accepted(String location) {
        return new Outgoing(
                202, MultiMap.caseInsensitiveMultiMap().addAll(headers).add("Location", location), body);
    }

    static Outgoing bodiless(int status, MultiMap headers) {
        return new Outgoing(status, headers, NOTHING);
    }

    /**
     * Each piece is asked for only when the one before it has been written out. Gives the body, if it was at most one piece.
     *
     * @param beforeHead runs just before the head is written
     */
    public Uni<Optional<Bytes>> writeTo(HttpServerRequest request, Runnable beforeHead) {
        HttpServerResponse response = request.response();
        boolean sendsBody = sendsBody(request);

        boolean unbounded = sendsBody && !headers.contains("Content-Length");
        Content sent = sendsBody ? body : NOTHING;
        Optional<Bytes> small = sent.atHand().filter(whole -> !unbounded && whole.size() <= SLICE);
        // HTTP/2 has many responses on a connection, so there each must wait for its write, or a reader could pile them
        // up.
        if (small.isPresent() && (small.get().isEmpty() || request.version() != HttpVersion.HTTP_2)) {
            return Uni.createFrom().item(() -> {
                begin(response, false, beforeHead);
                response.end(VertxInternals.wrap(small.get()));
                return small;
            });
        }
        AtomicReference<Optional<Bytes>> onlyPiece = new AtomicReference<>(Optional.of(Bytes.EMPTY));
        return sent.all()
                .filter(piece -> !piece.isEmpty())
                .onItem()
                .transformToUniAndConcatenate(piece -> {
                    onlyPiece.set(response.headWritten() ? Optional.empty() : Optional.of(piece));
                    begin(response, unbounded, beforeHead);
                    return write(request, piece).onFailure().transform(ClientConnections.Gone::new);
                })
                .onItem()
                .ignoreAsUni()
                .map(written -> {
                    begin(response, unbounded, beforeHead);
                    response.end();
                    if (unbounded && request.version() == HttpVersion.HTTP_1_0) {
                        // With no length and no chunks, only the end of the connection ends the body.
                        request.connection().close();
                    }
                    return requireNonNull(onlyPiece.get());
                });
    }

    public boolean sendsBody(HttpServerRequest request) {
        return !request.method().equals(HttpMethod.HEAD) && status != 204 && status != 304;
    }

    private static Uni<Void> write(HttpServerRequest request, Bytes piece) {
        if (piece.size() <= SLICE) {
            return ClientConnections.unlessStalled(
                    request,
                    SLOWEST_SLICE,
                    Uni.createFrom()
                            .completionStage(request.response()
                                    .write(VertxInternals.wrap(piece))
                                    .toCompletionStage()));
        }
        return Multi.createFrom()
                .range(0, (piece.size() - 1) / SLICE + 1)
                .call(index -> write(request, piece.slice(index * SLICE, Math.min(piece.size(), (index + 1) * SLICE))))
                .onItem()
                .ignoreAsUni();
    }

    private void begin(HttpServerResponse response, boolean chunked, Runnable beforeHead) {
        if (!response.headWritten()) {
            headers.names().forEach(response.headers()::remove);
            response.setStatusCode(status).setChunked(chunked).headers().addAll(headers);
            beforeHead.run();
        }
    }
}
