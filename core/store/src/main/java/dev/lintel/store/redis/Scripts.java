package dev.lintel.store.redis;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Runs scripts on one Redis. The failure is {@code Problem.UNAVAILABLE} if Redis is away, and {@code Problem.STORE_FAILED} if it
 * works and the script failed, as it would again on the same arguments and keys.
 */
public interface Scripts {
    /** Either of the two, for a caller that can do without Redis. */
    Predicate<Throwable> FAILURE = LintelException.of(Problem.UNAVAILABLE).or(LintelException.of(Problem.STORE_FAILED));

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
