package dev.lintel.pipeline.kafka;

import dev.lintel.schemas.Topics;
import dev.lintel.settings.Settings;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.common.annotation.Identifier;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Creates the topics that are missing. If Kafka is away it keeps trying. Pages are served meanwhile: only the channels and
 * readiness wait, and those for a few seconds at most.
 */
@Readiness
@Singleton
public class TopicSetup implements HealthCheck {
    private static final Logger LOG = Logger.getLogger(TopicSetup.class);
    private static final Duration WAIT_AT_START = Duration.ofSeconds(8);
    private static final Duration RECHECK = Duration.ofSeconds(5);

    /** The follower keeps its records well under this. The channels' {@code max.request.size} is the same. */
    public static final int MAX_RECORD_BYTES = 8 << 20;

    private static final Map<String, Duration> RETENTION = Map.of(
            Topics.BLOCKS,
            Duration.ofDays(1),
            Topics.EVENTS,
            Duration.ofDays(7),
            Topics.DEAD_LETTERS,
            Duration.ofDays(30));

    private final Settings.TopicSettings settings;
    private final Map<String, Object> clientConfig;
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
    private final CompletableFuture<Void> settled = new CompletableFuture<>();
    private @Nullable Admin admin;

    TopicSetup(Settings settings, @Identifier("default-kafka-broker") Map<String, Object> clientConfig) {
        this.settings = settings.topics();
        this.clientConfig = clientConfig;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches its own failures, and ends with the executor.
    void start(@Observes StartupEvent event) {
        // Repeated for good, so that a broker which comes back without its data gets the topics again.
        thread.scheduleWithFixedDelay(this::createMissing, 0, RECHECK.toMillis(), TimeUnit.MILLISECONDS);
        CompletableFuture.delayedExecutor(WAIT_AT_START.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> {
                    if (!thread.isShutdown() && settled.complete(null)) {
                        LOG.warn("Kafka is not ready. Pages are served uncached until it is.");
                    }
                });
    }

    /** Completes once the topics exist, or have been waited for long enough. */
    Uni<Void> settled() {
        // A copy, since a subscriber that leaves cancels it.
        return Uni.createFrom().completionStage(settled::copy);
    }

    @Override
    public HealthCheckResponse call() {
        return HealthCheckResponse.named("topics").status(settled.isDone()).build();
    }

    void stop(@Observes ShutdownEvent event) throws InterruptedException {
        thread.shutdownNow();
        if (thread.awaitTermination(1, TimeUnit.SECONDS) && admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    private void createMissing() {
        try {
            if (admin == null) {
                admin = Admin.create(clientConfig);
            }
            Set<String> present = admin.listTopics().names().get();
            List<NewTopic> missing = RETENTION.entrySet().stream()
                    .filter(topic -> !present.contains(topic.getKey()))
                    .map(topic -> describe(topic.getKey(), topic.getValue()))
                    .toList();
            admin.createTopics(missing).all().get();
            settled.complete(null);
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | RuntimeException failure) {
            if (failure.getCause() instanceof TopicExistsException) {
                settled.complete(null);
            } else {
                LOG.warnf("Cannot check or create the Kafka topics: %s", failure.getMessage());
            }
        }
    }

    private NewTopic describe(String name, Duration retention) {
        int partitions = name.equals(Topics.DEAD_LETTERS) ? 1 : settings.partitions();
        return new NewTopic(name, Optional.of(partitions), settings.replication())
                .configs(Map.of(
                        TopicConfig.RETENTION_MS_CONFIG, Long.toString(retention.toMillis()),
                        TopicConfig.SEGMENT_MS_CONFIG, Long.toString(retention.toMillis() / 4),
                        TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Integer.toString(MAX_RECORD_BYTES)));
    }
}
