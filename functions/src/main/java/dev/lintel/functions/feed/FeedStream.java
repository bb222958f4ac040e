package dev.lintel.functions.feed;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.functions.http.ClientConnections;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.Json;
import dev.lintel.store.feed.FeedStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * One reader of server-sent events. It has its own cursor and reads more only when what it was sent has left, so a slow
 * reader holds one slice and delays no one.
 */
final class FeedStream {
    static final String MEDIA_TYPE = "text/event-stream";

    private static final Duration POLL = Duration.ofMillis(150);
    private static final Duration SLOWEST_WRITE = Duration.ofSeconds(10);
    private static final int POLLS_PER_KEEPALIVE = 60;

    private final Function<String, Uni<FeedStore.Slice>> feed;
    private final HttpServerRequest request;
    private final FeedFilter filter;
    private String cursor;
    private int quietPolls;

    private record ResetEvent(@JsonUnwrapped FeedRoute.Reset reset, String detail) {}

    FeedStream(
            Function<String, Uni<FeedStore.Slice>> feed, HttpServerRequest request, FeedFilter filter, String after) {
        this.feed = feed;
        this.request = request;
        this.filter = filter;
        this.cursor = after;
    }

    /** Runs until it is cancelled, until the reader is dropped, or until it is to end. The reader then connects again. */
    Uni<?> run(BooleanSupplier toEnd) {
        return Multi.createBy()
                .repeating()
                .uni(this::poll)
                .until(more -> toEnd.getAsBoolean())
                .onItem()
                .ignoreAsUni()
                .invoke(() -> request.response().end());
    }

    private Uni<Boolean> poll() {
        boolean begun = request.response().headWritten();
        return feed.apply(cursor)
                .call(slice -> write(begun ? frames(slice) : begin() + frames(slice) + position()))
                .map(FeedStore.Slice::more)
                // A reader that is connected waits out a loss of Redis, and its cursor then tells whether it missed
                // anything.
                .onFailure(LintelException.of(Problem.UNAVAILABLE).and(failure -> begun))
                .recoverWithItem(false)
                .call(more -> more
                        ? Uni.createFrom().voidItem()
                        : Uni.createFrom().voidItem().onItem().delayIt().by(POLL));
    }

    private String begin() {
        request.response()
                .setChunked(true)
                .putHeader("Content-Type", MEDIA_TYPE)
                .putHeader("Cache-Control", "no-store")
                .putHeader("X-Accel-Buffering", "no");
        return "retry: 1000\n\n";
    }

    private String frames(FeedStore.Slice slice) {
        cursor = slice.next();
        if (slice.expired()) {
            return frame(cursor, "reset", Json.write(new ResetEvent(FeedRoute.Reset.to(cursor), FeedRoute.EXPIRED)));
        }
        String frames = slice.items().stream()
                .filter(filter)
                .map(item -> frame(item.cursor(), item.event().type(), Json.write(item.event())))
                .collect(joining());
        quietPolls = frames.isEmpty() ? quietPolls + 1 : 0;
        return quietPolls > 0 && quietPolls % POLLS_PER_KEEPALIVE == 0 ? position() : frames;
    }

    /** An id with no data is no event, but moves the reader's cursor past what its filter left out. */
    private String position() {
        return "id: " + cursor + "\n\n";
    }

    private static String frame(String id, String event, String json) {
        return "id: " + id + "\nevent: " + event + "\ndata: " + json + "\n\n";
    }

    private Uni<Void> write(String text) {
        return text.isEmpty()
                ? Uni.createFrom().voidItem()
                : ClientConnections.unlessStalled(
                        request,
                        SLOWEST_WRITE,
                        Uni.createFrom()
                                .completionStage(request.response().write(text).toCompletionStage()));
    }
}
