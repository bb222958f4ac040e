package dev.lintel.lambda;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.service.internals.InMemoryConnection;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Gathers one response. It gives the whole of it or an error, and never a part. */
final class ResponseCollector implements InMemoryConnection.Listener {
    private final CompletableFuture<HttpResult> result = new CompletableFuture<>();
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private final boolean headOnly;
    private @Nullable HttpResponse head;

    ResponseCollector(boolean headOnly) {
        this.headOnly = headOnly;
    }

    CompletableFuture<HttpResult> result() {
        return result;
    }

    @Override
    public void received(Object message) {
        if (message instanceof HttpResponse response) {
            head = response;
        }
        if (message instanceof HttpContent piece && !result.isDone()) {
            body.writeBytes(ByteBufUtil.getBytes(piece.content()));
        }
        consider(requireNonNull(head), message instanceof LastHttpContent);
    }

    @Override
    public void closed() {
        result.complete(HttpResult.of(
                Problem.NODE_FAILED.because("The body broke off before its end. The function's log has the cause.")));
    }

    private void consider(HttpResponse response, boolean ended) {
        long size = headOnly ? 0 : Math.max(body.size(), HttpUtil.getContentLength(response, 0L));
        if (size > HttpResult.LARGEST_BODY) {
            result.complete(HttpResult.tooLarge());
        } else if (ended || (body.size() > 0 && isTheFeed(response))) {
            result.complete(
                    new HttpResult(response.status().code(), response.headers(), Bytes.wrap(body.toByteArray())));
        }
    }

    /**
     * The feed never ends, so it is cut after its first write, which names a cursor to ask again from. A site can send the
     * same type, but every site's response has a cache status.
     */
    private static boolean isTheFeed(HttpResponse response) {
        return response.headers().contains("content-type", "text/event-stream", true)
                && !response.headers().contains("cache-status");
    }
}
