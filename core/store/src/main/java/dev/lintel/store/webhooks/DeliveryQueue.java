package dev.lintel.store.webhooks;

import dev.lintel.schemas.Json;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.List;

/** Hands out deliveries that are due. A subscriber's are with one worker at a time, and return if that worker dies. */
public final class DeliveryQueue {
    private static final Script CLAIM = Hooks.script("claim.lua");
    private static final Script REPORT = Hooks.script("report.lua");

    private final Hooks hooks;

    /** {@code attempts} is how many were made before this one. */
    public record Due(String eventId, String body, int attempts) {}

    /** One subscriber's due deliveries. It is a class, so that printing it cannot show a secret. */
    public static final class Batch {
        public final String subscription;
        public final String url;
        public final List<String> secrets;
        public final List<Due> deliveries;

        private Batch(Response row) {
            subscription = row.get(0).toString();
            url = row.get(1).toString();
            secrets = row.get(2).stream().map(Response::toString).toList();
            deliveries = row.get(3).stream()
                    .map(due -> new Due(
                            due.get(0).toString(),
                            due.get(1).toString(),
                            due.get(2).toInteger()))
                    .toList();
        }
    }

    public enum Outcome {
        DELIVERED,
        RETRY,
        /** There are no more retries. */
        FAILED,
        /** The receiver answered 410, and wants no more. */
        GONE
    }

    /** {@code answer} is one line of JSON, for the history. */
    public record Result(String eventId, Outcome outcome, long retryInMillis, String answer) {}

    public DeliveryQueue(Scripts redis) {
        this.hooks = new Hooks(redis);
    }

    public Uni<List<Batch>> claim(int subscribers, int forEach, Duration lease) {
        return hooks.run(CLAIM, subscribers, forEach, lease.toMillis())
                .map(reply -> reply.stream().map(Batch::new).toList());
    }

    /** A subscriber that has had nothing but failures for {@code patience} is disabled. */
    public Uni<Void> report(String subscription, List<Result> results, Duration patience) {
        return hooks.run(REPORT, subscription, Json.write(results), patience.toMillis())
                .replaceWithVoid();
    }
}
