package dev.lintel.functions.http;

import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.service.internals.VertxInternals;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.VertxException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Ends the work for a client that has gone, or has stopped reading. */
public final class ClientConnections {
    /** A write to the client failed. That can be known before the response counts as closed, and is no fault of ours. */
    public static final class Gone extends VertxException {
        private static final long serialVersionUID = 1L;

        public Gone(Throwable cause) {
            super(cause, true);
        }
    }

    private static final Set<HttpMethod> WRITES =
            Set.of(HttpMethod.POST, HttpMethod.PUT, HttpMethod.PATCH, HttpMethod.DELETE);

    private ClientConnections() {}

    /**
     * Runs a route's work on its client's account. A read is cancelled if the client goes away. Anything else is finished, since
     * it may be a write of several steps, and its budgets are held for as long as it runs.
     */
    public static void run(
            RoutingContext context, Visitor visitor, Supplier<Uni<?>> work, Consumer<Throwable> onFailure) {
        Cancellable running = Uni.createFrom()
                .deferred(work::get)
                .subscribe()
                .with(Parties.of(visitor.client()).context(), done -> {}, onFailure);
        HttpMethod method = context.request().method();
        if (!context.response().ended() && !WRITES.contains(method)) {
            context.addEndHandler().onFailure(connectionLost -> running.cancel());
        }
    }

    /** Drops a reader that does not take a write in time. The write then fails as {@link Gone}. */
    public static Uni<Void> unlessStalled(HttpServerRequest request, Duration patience, Uni<Void> write) {
        return write.ifNoItem().after(patience).on(Threads.TIMER).recoverWithUni(() -> {
            VertxInternals.abort(request);
            return Uni.createFrom().failure(new Gone(new TimeoutException()));
        });
    }
}
