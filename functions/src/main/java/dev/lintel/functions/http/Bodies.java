package dev.lintel.functions.http;

import dev.lintel.protocols.chain.Threads;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.Optional;

/** Reads requests' bodies into memory. */
public final class Bodies {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private Bodies() {}

    public static Uni<Buffer> read(HttpServerRequest request, long limit) {
        Uni<Buffer> whole = Uni.createFrom().emitter(emitter -> {
            Buffer body = Buffer.buffer();
            request.exceptionHandler(failure -> emitter.fail(new Replies.ClientGone(failure)))
                    .endHandler(end -> emitter.complete(body))
                    .handler(piece -> {
                        if ((long) body.length() + piece.length() > limit) {
                            request.handler(rest -> {});
                            emitter.fail(tooLarge(limit));
                        } else {
                            body.appendBuffer(piece);
                        }
                    })
                    .resume();
        });
        return Threads.within(
                PATIENCE,
                whole,
                () -> Problem.REQUEST_TIMEOUT.because(
                        "The body did not arrive within " + PATIENCE.toSeconds() + " s."));
    }

    /** The most that a body can turn out to be. */
    public static long size(HttpServerRequest request, long limit) {
        return Optional.ofNullable(request.getHeader("Content-Length"))
                .flatMap(text -> Query.number(text, 0, limit))
                .orElse(limit);
    }

    private static LintelException tooLarge(long limit) {
        return Problem.BODY_TOO_LARGE.because("The body is larger than the limit of " + limit + " bytes.");
    }
}
