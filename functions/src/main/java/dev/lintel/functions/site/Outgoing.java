package dev.lintel.functions.site;

import dev.lintel.protocols.chain.Bytes;
import io.netty.buffer.Unpooled;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;

/**
 * A response that is ready to be written. Its head is held back until the first piece of the body is in hand, so a
 * failure up to then can still be answered with a status of its own.
 */
record Outgoing(int status, MultiMap headers, Multi<Bytes> body) {
    private static final Multi<Bytes> NOTHING = Multi.createFrom().empty();

    static Outgoing bodiless(int status, MultiMap headers) {
        return new Outgoing(status, headers, NOTHING);
    }

    /** Each piece is asked for only when the one before it has been written out. */
    Uni<Void> writeTo(HttpServerRequest request) {
        HttpServerResponse response = request.response();
        boolean sendsBody = !request.method().equals(HttpMethod.HEAD) && status != 204 && status != 304;
        return (sendsBody ? body : NOTHING)
                .filter(piece -> !piece.isEmpty())
                .onItem()
                .transformToUniAndConcatenate(piece -> {
                    begin(response, true);
                    return Uni.createFrom()
                            .completionStage(response.write(wrap(piece)).toCompletionStage());
                })
                .onItem()
                .ignoreAsUni()
                .invoke(() -> {
                    begin(response, sendsBody);
                    response.end();
                });
    }

    private void begin(HttpServerResponse response, boolean sendsBody) {
        if (!response.headWritten()) {
            headers.names().forEach(response.headers()::remove);
            response.setStatusCode(status)
                    .setChunked(sendsBody && !headers.contains("Content-Length"))
                    .headers()
                    .addAll(headers);
        }
    }

    @SuppressWarnings("deprecation") // Vert.x 4 has no other way to send bytes without copying them.
    static Buffer wrap(Bytes piece) {
        return Buffer.buffer(Unpooled.wrappedBuffer(piece.view()));
    }
}
