package dev.lintel.protocols.outbound;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.http.UpgradeRejectedException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One HTTP request and its whole answer, capped in size. Cancelling it resets the request. */
public final class Exchange {
    public record Reply(int status, MultiMap headers, Buffer body) {}

    /** The answer was longer than the caller allows. */
    public static final class TooLarge extends RuntimeException {
        private static final long serialVersionUID = 1;

        public TooLarge(long limit) {
            super("sent more than the limit of " + limit + " bytes", null, false, false);
        }
    }

    private Exchange() {}

    public static Uni<Reply> send(HttpClient client, RequestOptions options, @Nullable Buffer body, long maxBytes) {
        return send(client, options, body, maxBytes, false);
    }

    /** The same with a promise. Whoever fails it resets the request. {@code onGrowth} is told the size so far, and refuses it by throwing. */
    public static void send(
            HttpClient client,
            RequestOptions options,
            Buffer body,
            long maxBytes,
            IntConsumer onGrowth,
            Promise<Reply> outcome) {
        start(client, options, body, outcome, response -> collect(response, maxBytes, false, onGrowth, outcome));
    }

    /** With {@code clip}, a longer answer is no failure. Only its beginning is kept. */
    static Uni<Reply> send(
            HttpClient client, RequestOptions options, @Nullable Buffer body, long maxBytes, boolean clip) {
        return start(
                client, options, body, (response, outcome) -> collect(response, maxBytes, clip, size -> {}, outcome));
    }

    /** {@code receive} is called before any of the body is delivered. A failure of its outcome resets the request too. */
    static <T> Uni<T> start(
            HttpClient client,
            RequestOptions options,
            @Nullable Buffer body,
            BiConsumer<HttpClientResponse, Promise<T>> receive) {
        return Uni.createFrom().emitter(emitter -> {
            Promise<T> outcome = Promise.promise();
            outcome.future().onSuccess(emitter::complete).onFailure(emitter::fail);
            emitter.onTermination(() -> outcome.tryFail("cancelled"));
            start(client, options, body, outcome, response -> receive.accept(response, outcome));
        });
    }

    private static void start(
            HttpClient client,
            RequestOptions options,
            @Nullable Buffer body,
            Promise<?> outcome,
            Handler<HttpClientResponse> receive) {
        client.request(options).onFailure(outcome::tryFail).onSuccess(request -> {
            request.exceptionHandler(outcome::tryFail);
            request.response().onFailure(outcome::tryFail).onSuccess(receive);
            outcome.future().onFailure(failure -> request.reset());
            if (!outcome.future().isComplete()) {
                (body == null ? request.end() : request.end(body)).onFailure(outcome::tryFail);
            }
        });
    }

    /** Says what went wrong with a connection without repeating the address, which may hold a key. */
    public static String describe(Throwable failure) {
        if (failure instanceof TooLarge) {
            return requireNonNull(failure.getMessage());
        }
        if (failure instanceof ConnectException) {
            return "could not be connected to";
        }
        if (failure instanceof UpgradeRejectedException refusal) {
            return "refused the WebSocket handshake (HTTP " + refusal.getStatus() + ")";
        }
        if (failure instanceof UnknownHostException) {
            return "has a host name that does not resolve";
        }
        return failure instanceof SSLException ? "failed the TLS handshake" : "broke off the connection";
    }

    private static void collect(
            HttpClientResponse response, long maxBytes, boolean clip, IntConsumer onGrowth, Promise<Reply> outcome) {
        Buffer body = Buffer.buffer();
        response.exceptionHandler(outcome::tryFail);
        response.handler(piece -> {
            int room = (int) Math.min(piece.length(), maxBytes - body.length());
            try {
                onGrowth.accept(body.length() + room);
            } catch (RuntimeException refusal) {
                outcome.tryFail(refusal);
                return;
            }
            body.appendBuffer(piece, 0, room);
            if (room < piece.length() && !clip) {
                outcome.tryFail(new TooLarge(maxBytes));
            } else if (room < piece.length()) {
                outcome.tryComplete(new Reply(response.statusCode(), response.headers(), body));
                response.request().reset();
            }
        });
        response.endHandler(end -> outcome.tryComplete(new Reply(response.statusCode(), response.headers(), body)));
    }
}
