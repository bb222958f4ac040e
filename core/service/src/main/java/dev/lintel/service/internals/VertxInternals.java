package dev.lintel.service.internals;

import dev.lintel.protocols.chain.Bytes;
import io.netty.buffer.Unpooled;
import io.vertx.core.VertxException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.impl.NoStackTraceThrowable;
import io.vertx.core.net.impl.ConnectionBase;

/** The few things for which Vert.x 4 has no public way. */
public final class VertxInternals {
    private VertxInternals() {}

    /** Ends a response at once. An ordinary close would wait for the unsent data, which its reader is not taking. */
    @SuppressWarnings("FutureReturnValueIgnored") // There is no one left to tell if the close fails.
    public static void abort(HttpServerRequest request) {
        if (request.connection() instanceof ConnectionBase connection && request.version() != HttpVersion.HTTP_2) {
            connection.channelHandlerContext().close();
        } else {
            request.response().reset();
        }
    }

    /** A buffer over the same bytes, with no copy. */
    @SuppressWarnings("deprecation")
    public static Buffer wrap(Bytes bytes) {
        return Buffer.buffer(Unpooled.wrappedBuffer(bytes.view()));
    }

    /** Whether it is how Vert.x or one of its clients reports a failure. */
    public static boolean isOwnFailure(Throwable failure) {
        return failure instanceof VertxException || failure instanceof NoStackTraceThrowable;
    }
}
