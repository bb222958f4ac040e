package dev.lintel.pipeline.kafka;

import dev.lintel.schemas.Topics;
import dev.lintel.settings.Settings;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.common.annotation.Identifier;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Creates the topics that are missing. If Kafka is away it keeps trying, and the gateway starts without it. */
@Singleton
public class TopicSetup {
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
    private @Nullable Admin admin;

    TopicSetup(Settings settings, @Identifier("default-kafka-broker") Map<String, Object> clientConfig) {
        this.settings = settings.topics();
        this.clientConfig = clientConfig;
    }

    /** Before the channels connect, since a consumer is slow to notice a topic that was made after it subscribed. */
    @SuppressWarnings("FutureReturnValueIgnored") // The task catches its own failures, and ends with the executor.
    void start(@Observes @Priority(1) StartupEvent event) throws InterruptedException {
        CountDownLatch created = new CountDownLatch(1);
        // Repeated for good, so that a broker which comes back without its data gets the topics again.
        thread.scheduleWithFixedDelay(() -> createMissing(created), 0, RECHECK.toMillis(), TimeUnit.MILLISECONDS);
        if (!created.await(WAIT_AT_START.toMillis(), TimeUnit.MILLISECONDS)) {
            LOG.warn("Kafka is not ready. Pages are served uncached until it is.");
        }
    }

    void stop(@Observes ShutdownEvent event) throws InterruptedException {
        thread.shutdownNow();
        if (thread.awaitTermination(1, TimeUnit.SECONDS) && admin != null) {
            admin.close(Duration.ZERO);
        }
    }

    private void createMissing(CountDownLatch created) {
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
            created.countDown();
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | RuntimeException failure) {
            if (failure.getCause() instanceof TopicExistsException) {
                created.countDown();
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
