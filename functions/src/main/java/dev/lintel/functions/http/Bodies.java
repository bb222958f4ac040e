package dev.lintel.functions.http;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.function.IntConsumer;

/** Reads requests' bodies into memory. */
public final class Bodies {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private Bodies() {}

    /** {@code admit} is told the size of each piece, and refuses it by throwing. */
    public static Uni<Buffer> read(HttpServerRequest request, long limit, IntConsumer admit) {
        Uni<Buffer> whole = Uni.createFrom().emitter(emitter -> {
            Buffer body = Buffer.buffer();
            request.exceptionHandler(failure -> emitter.fail(new Clients.Gone(failure)))
                    .endHandler(end -> emitter.complete(body))
                    .handler(piece -> {
                        try {
                            if ((long) body.length() + piece.length() > limit) {
                                throw tooLarge(limit);
                            }
                            admit.accept(piece.length());
                            body.appendBuffer(piece);
                        } catch (LintelException refused) {
                            request.handler(rest -> {});
                            emitter.fail(refused);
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

    private static LintelException tooLarge(long limit) {
        return Problem.BODY_TOO_LARGE.because("The body is larger than the limit of " + limit + " bytes.");
    }
}
