package dev.lintel.store.redis;

import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.List;

/** Runs scripts on one Redis. Whatever goes wrong, the failure is {@code Problem.UNAVAILABLE}. */
public interface Scripts {
    /** Arguments are sent as they are if they are {@code Bytes}, and as text otherwise. */
    Uni<Response> run(Script script, List<String> keys, List<?> arguments);
}
