package dev.lintel.standalone.launch;

import dev.lintel.settings.Settings;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.standalone.embedded.EmbeddedKafka;
import dev.lintel.standalone.embedded.EmbeddedRedis;
import dev.lintel.standalone.embedded.Ports;
import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.smallrye.health.SmallRyeHealthReporter;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.subscription.Cancellable;
import jakarta.inject.Singleton;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs functions and pipeline in this process until it is told to stop. */
public final class Gateway {
    private static final Duration READY_POLL = Duration.ofMillis(100);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(20);
    private static final CompletableFuture<Void> SERVING = new CompletableFuture<>();
    private static final CompletableFuture<Void> READY = new CompletableFuture<>();

    private Gateway() {}

    public static void run(Launch launch, Teardown teardown, PrintWriter out, Runnable onReady) {
        Settings settings = launch.settings();
        DataDir data = teardown.add(DataDir.open(
                settings.dataDir().map(Path::of).orElseGet(() -> Path.of(System.getProperty("user.home"), ".lintel"))));
        Preflight.requireFreePorts(settings);
        Runnable requireRightChains = Preflight.beginChainCheck(launch);

        Map<String, String> properties = new HashMap<>(launch.properties());
        properties.put("lintel.instance-id", settings.instanceId().orElseGet(() -> data.secret("instance-id")));
        if (settings.apiToken().isEmpty()) {
            properties.put("lintel.api-token", data.secret("api-token"));
            out.println("The operator's token is in " + data.resolve("api-token"));
        }
        if (settings.redis().isEmpty()) {
            out.println("Starting Redis");
            EmbeddedRedis redis = teardown.add(new EmbeddedRedis(
                    data.resolve("redis"),
                    Ports.free(),
                    settings.cache().redisMemory().asLongValue()));
            try {
                redis.start();
            } catch (IllegalStateException failure) {
                throw new Refusal(failure.getMessage() + ".");
            }
            properties.put("lintel.redis", redis.url());
        }
        requireRightChains.run();
        CompletableFuture<Void> kafkaStarted = CompletableFuture.completedFuture(null);
        if (settings.kafka().isEmpty()) {
            EmbeddedKafka kafka = teardown.add(new EmbeddedKafka(data.resolve("kafka"), Ports.free()));
            // After Quarkus, since pages do not need it, and would wait for the cores that it takes.
            kafkaStarted = SERVING.thenRun(() -> out.println("Starting Kafka"))
                    .thenRunAsync(kafka::start, task -> new Thread(task, "kafka-start").start());
            properties.put("lintel.kafka", kafka.address());
        }
        out.println("Starting the gateway");
        properties.forEach(System::setProperty);

        CompletableFuture<Void> announced = kafkaStarted
                .thenCompose(started -> READY)
                .thenRun(onReady)
                .whenComplete((done, failure) -> {
                    if (failure != null) {
                        Quarkus.asyncExit(1);
                    }
                });
        serve(teardown, announced, settings.drain());
    }

    private static void serve(Teardown teardown, CompletableFuture<Void> announced, Duration drain) {
        CountDownLatch stopped = new CountDownLatch(1);
        // On a signal Quarkus stops by itself, and must have done so before Kafka and Redis go.
        teardown.add(
                () -> stopped.await(drain.multipliedBy(3).plus(STOP_PATIENCE).toMillis(), TimeUnit.MILLISECONDS));
        AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
        try {
            Quarkus.run(Application.class, (code, cause) -> failure.set(cause));
        } finally {
            stopped.countDown();
        }
        if (announced.isCompletedExceptionally()) {
            failure.set(announced.handle((done, cause) -> cause).join());
        }
        Throwable cause = failure.get();
        if (cause != null) {
            throw new Refusal("Could not start: "
                    + Stream.iterate(cause, Objects::nonNull, Throwable::getCause)
                            .reduce((outer, inner) -> inner)
                            .orElse(cause)
                            .getMessage());
        }
    }

    /** Runs once Quarkus has started. */
    @Singleton
    @Unremovable
    public static class Application implements QuarkusApplication {
        private final SmallRyeHealthReporter health;

        Application(SmallRyeHealthReporter health) {
            this.health = health;
        }

        @Override
        public int run(String... args) {
            SERVING.complete(null);
            Cancellable waiting = Multi.createBy()
                    .repeating()
                    .uni(health::getReadinessAsync)
                    .withDelay(READY_POLL)
                    .until(report -> !report.isDown())
                    .onItem()
                    .ignoreAsUni()
                    .subscribe()
                    .with(READY::complete, READY::completeExceptionally);
            Quarkus.waitForExit();
            waiting.cancel();
            return 0;
        }
    }
}
