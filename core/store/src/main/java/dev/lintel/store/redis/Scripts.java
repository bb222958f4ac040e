package dev.lintel.store.redis;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.Optional;

/** Runs scripts on one Redis. Whatever goes wrong, the failure is {@code Problem.UNAVAILABLE}. */
public interface Scripts {
    /** For a gateway that was given no Redis. */
    Scripts NONE = (script, keys, arguments) ->
            Uni.createFrom().failure(Problem.UNAVAILABLE.because("This needs Redis, and the gateway was given none."));

    /** Arguments are sent as they are if they are {@code Bytes}, and as text otherwise. */
    Uni<Response> run(Script script, List<String> keys, List<?> arguments);

    /** A script gives empty text for what is absent, since a nil would end its array. */
    static Optional<String> optional(Response reply) {
        return Optional.of(reply.toString()).filter(text -> !text.isEmpty());
    }
}
