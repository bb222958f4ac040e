package dev.lintel.service.internals;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Stands between Netty's decoder and Vert.x on an HTTP/1 connection, and takes its requests one at a time.
 *
 * <p>A hit is answered here, so Vert.x's request, response and router are never made for it. Any other is let through, and
 * the next waits until that is answered and the client is reading. Vert.x's own queue has no bound, and it works through
 * that by recursion, which a few thousand pipelined requests turn into a stack overflow.
 */
public final class Http1FastPath extends ChannelDuplexHandler {
    private static final String NAME = "lintel-fast-path";

    /** Gives a whole response, which the caller releases, or null. */
    public interface Hits {
        @Nullable
        ByteBuf responseTo(@Nullable SocketAddress peer, String target, MultiMap headers);
    }

    private final Hits hits;
    private final ConnectionBase connection;
    private final ChannelHandlerContext encoder;

    private final Queue<Object> waiting = new ArrayDeque<>(0);

    /** Whether Vert.x has a request that it has not answered. At first it has the one that led here. */
    private boolean busy = true;

    private boolean awaitsEndOfHit;
    private boolean unflushed;

    private Http1FastPath(Hits hits, ConnectionBase connection, ChannelHandlerContext encoder) {
        this.hits = hits;
        this.connection = connection;
        this.encoder = encoder;
    }

    /** To be called for each request before it is answered. A connection gets its fast path with its first. */
    public static void attach(HttpServerRequest request, Hits hits) {
        if (request.connection() instanceof ConnectionBase connection) {
            ChannelPipeline pipeline = connection.channel().pipeline();
            ChannelHandlerContext encoder = pipeline.context(HttpResponseEncoder.class);
            if (encoder != null
                    && pipeline.context(NAME) == null
                    && request.version() != io.vertx.core.http.HttpVersion.HTTP_2) {
                pipeline.addBefore(
                        connection.channelHandlerContext().name(), NAME, new Http1FastPath(hits, connection, encoder));
            }
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (waiting.isEmpty() && mayPass(message)) {
            pass(context, message);
        } else {
            waiting.add(message);
            context.channel().config().setAutoRead(false);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        if (unflushed) {
            unflushed = false;
            encoder.flush();
        }
        context.fireChannelReadComplete();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        resumeSoon(context);
        context.fireChannelWritabilityChanged();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The writer holds the promise.
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
        if (message instanceof LastHttpContent
                && !(message instanceof HttpResponse head && head.status().code() == 100)) {
            busy = false;
            resumeSoon(context);
        }
        context.write(message, promise);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
        waiting.forEach(ReferenceCountUtil::release);
        waiting.clear();
    }

    private boolean mayPass(Object message) {
        return !(message instanceof HttpRequest) || (!busy && encoder.channel().isWritable());
    }

    private void pass(ChannelHandlerContext context, Object message) {
        if (awaitsEndOfHit) {
            // A request with no body is followed by one empty piece.
            awaitsEndOfHit = false;
        } else if (!(message instanceof HttpRequest request)) {
            context.fireChannelRead(message);
        } else if (!answer(request)) {
            busy = true;
            context.fireChannelRead(message);
        }
    }

    /** In a task of its own, since this is called from within a write. */
    private void resumeSoon(ChannelHandlerContext context) {
        if (!waiting.isEmpty()) {
            context.executor().execute(() -> resume(context));
        }
    }

    /** Reading goes on before anything is passed, so that Vert.x can stop it again for a body that it is not ready for. */
    private void resume(ChannelHandlerContext context) {
        if (waiting.isEmpty() || !mayPass(waiting.peek())) {
            return;
        }
        connection.doResume();
        context.channel().config().setAutoRead(true);
        while (!waiting.isEmpty() && mayPass(waiting.peek())) {
            pass(context, waiting.remove());
        }
        if (!waiting.isEmpty()) {
            context.channel().config().setAutoRead(false);
        }
        channelReadComplete(context);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the connection.
    private boolean answer(HttpRequest request) {
        ByteBuf response = isPlain(request) && request.headers() instanceof MultiMap headers
                ? hits.responseTo(connection.remoteAddress(), request.uri(), headers)
                : null;
        if (response == null) {
            return false;
        }

        encoder.write(response, encoder.voidPromise());
        unflushed = true;
        awaitsEndOfHit = true;
        return true;
    }

    /** A GET with no body, which leaves the connection as it is. */
    private static boolean isPlain(HttpRequest request) {
        HttpHeaders headers = request.headers();
        String connection = headers.get(HttpHeaderNames.CONNECTION);
        return request.decoderResult().isSuccess()
                && request.method().equals(HttpMethod.GET)
                && request.protocolVersion().equals(HttpVersion.HTTP_1_1)
                && (connection == null || HttpHeaderValues.KEEP_ALIVE.contentEqualsIgnoreCase(connection))
                && !headers.contains(HttpHeaderNames.CONTENT_LENGTH)
                && !headers.contains(HttpHeaderNames.TRANSFER_ENCODING);
    }
}
