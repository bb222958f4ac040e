package dev.lintel.pipeline.webhooks;

import static java.util.Objects.requireNonNull;

import dev.lintel.pipeline.Workers;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.webhooks.DeliveryQueue;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Takes due deliveries from Redis and sends them. Each subscriber has at most one batch under way, and nothing waits for
 * it but that subscriber's next batch, so a slow or dead receiver delays no other.
 */
@Singleton
class Deliverer {
    private static final int MOST_SUBSCRIBERS = 2000;
    private static final int SUBSCRIBERS_IN_A_CLAIM = 100;
    private static final int IN_A_BATCH = 16;
    private static final int ANSWER_KEPT = 256;

    private static final Duration LEASE_MARGIN = Duration.ofSeconds(5);

    private final DeliveryQueue queue;
    private final Settings.WebhookSettings settings;
    private final Duration drain;
    private final Courier courier;
    private final Map<DeliveryQueue.Outcome, Counter> attempts = new EnumMap<>(DeliveryQueue.Outcome.class);
    private final AtomicInteger underWay = new AtomicInteger();
    private @Nullable Cancellable loop;

    Deliverer(Vertx vertx, DeliveryQueue queue, Settings settings, MeterRegistry registry) {
        this.queue = queue;
        this.drain = settings.drain();
        this.settings = settings.webhooks();
        this.courier = new Courier(
                new OutboundClient(
                        vertx,
                        NetworkSettings.outboundTargets(settings),
                        ANSWER_KEPT,
                        settings.webhooks().timeout()),
                new RetryPolicy(settings.webhooks().retries(), new Random()));
        for (DeliveryQueue.Outcome outcome : DeliveryQueue.Outcome.values()) {
            attempts.put(
                    outcome,
                    registry.counter(
                            "lintel.webhook.attempts", "outcome", outcome.name().toLowerCase(Locale.ROOT)));
        }
    }

    void start(@Observes @Priority(Workers.START) StartupEvent event) {
        loop = Workers.take(this::claim, this::send);
    }

    /** Waits for the batches that are under way, so that a receiver which has answered is not sent them again. */
    void stop(@Observes ShutdownEvent event) throws InterruptedException {
        Optional.ofNullable(loop).ifPresent(Cancellable::cancel);
        Threads.waitUntil(() -> underWay.get() == 0, drain);
    }

    private Uni<List<DeliveryQueue.Batch>> claim() {
        int room = Math.min(SUBSCRIBERS_IN_A_CLAIM, MOST_SUBSCRIBERS - underWay.get());
        return room <= 0
                ? Uni.createFrom().item(List.of())
                : queue.claim(room, IN_A_BATCH, settings.timeout().plus(LEASE_MARGIN));
    }

    /** If the report is lost, the lease runs out and the batch is sent again. */
    private void send(DeliveryQueue.Batch batch) {
        underWay.incrementAndGet();
        Multi.createFrom()
                .iterable(batch.deliveries)
                .onItem()
                .transformToUniAndMerge(due -> courier.attempt(batch, due))
                .invoke(result -> requireNonNull(attempts.get(result.outcome())).increment())
                .collect()
                .asList()
                .chain(results -> queue.report(batch.subscription, results, settings.disableAfter()))
                .onTermination()
                .invoke(underWay::decrementAndGet)
                .subscribe()
                .with(reported -> {}, redisDown -> {});
    }
}
