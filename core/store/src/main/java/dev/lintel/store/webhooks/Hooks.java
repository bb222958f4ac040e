package dev.lintel.store.webhooks;

import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.stream.Stream;

/** Runs the webhook scripts, which all begin with {@code queue.lua} and take the prefix of the keys first. */
record Hooks(Scripts redis) {
    static Script script(String file) {
        return Script.of(Hooks.class, "queue.lua", Script.SHARES, file);
    }

    Uni<Response> run(Script script, Object... arguments) {
        return redis.run(
                script,
                List.of(Keys.WEBHOOKS + "due"),
                Stream.concat(Stream.of(Keys.WEBHOOKS), Stream.of(arguments)).toList());
    }
}
