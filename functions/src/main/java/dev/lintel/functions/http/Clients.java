package dev.lintel.functions.http;

import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.VertxException;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Ends the work for a client that has gone, or has stopped reading. */
public final class Clients {
    /** A write to the client failed. That can be known before the response counts as closed, and is no fault of ours. */
    public static final class Gone extends VertxException {
        private static final long serialVersionUID = 1L;

        public Gone(Throwable cause) {
            super(cause, true);
        }
    }

    private Clients() {}

    /** Runs a route's work, and cancels it if the client goes away. */
    public static void run(RoutingContext context, Supplier<Uni<?>> work, Consumer<Throwable> onFailure) {
        Cancellable running = Uni.createFrom().deferred(work::get).subscribe().with(done -> {}, onFailure);
        if (!context.response().ended()) {
            context.addEndHandler().onFailure(connectionLost -> running.cancel());
        }
    }

    /** Drops a reader that does not take a write in time. {@link #run} then cancels the work, as for any client that goes. */
    @SuppressWarnings("FutureReturnValueIgnored") // There is no one left to tell if the close fails.
    public static Uni<Void> unlessStalled(HttpServerRequest request, Duration patience, Uni<Void> write) {
        return write.ifNoItem().after(patience).on(Threads.TIMER).recoverWithUni(() -> {
            // An ordinary close would wait for the unsent data, which this reader is not taking.
            if (request.connection() instanceof ConnectionBase connection && request.version() != HttpVersion.HTTP_2) {
                connection.channelHandlerContext().close();
            } else {
                request.response().reset();
            }
            return Uni.createFrom().nothing();
        });
    }
}
