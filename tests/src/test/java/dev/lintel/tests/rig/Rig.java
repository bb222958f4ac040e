package dev.lintel.tests.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import org.awaitility.core.ConditionFactory;

/** What the whole rig shares: where things are, one Vert.x, and the stopping of every process that a test started. */
public final class Rig {
    public static final Path ROOT = Path.of(System.getProperty("lintel.test.root", ".."))
            .toAbsolutePath()
            .normalize();
    public static final Vertx VERTX = Vertx.vertx(new VertxOptions().setUseDaemonThread(true));
    public static final ObjectMapper JSON = new ObjectMapper();

    /** Generous, since no test measures time. It only bounds how long a failing one takes. */
    public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("lintel.test.patience", 90));

    private static final JsonNode FIXTURES = json(read(ROOT.resolve("tests/target/fixtures.json")));

    static {
        // Mutiny sets up its interceptors at first use, which fails if two classes of tests get there at once.
        Infrastructure.clearInterceptors();
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> ProcessHandle.current().descendants().toList().forEach(ProcessHandle::destroyForcibly)));
    }

    private Rig() {}

    public static ConditionFactory eventually() {
        return await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .pollInSameThread();
    }

    public static <T> T join(Future<T> future) {
        return future.toCompletionStage()
                .toCompletableFuture()
                .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    public static <T> T join(Uni<T> uni) {
        return uni.await().atMost(PATIENCE);
    }

    /** A new folder under the build directory, where it stays for reading after a failure. */
    public static Path folder(String name) {
        return unchecked(() ->
                Files.createTempDirectory(Files.createDirectories(ROOT.resolve("tests/target/runs")), name + "-"));
    }

    public static JsonNode json(String text) {
        return unchecked(() -> JSON.readTree(text));
    }

    public static String read(Path file) {
        return unchecked(() -> new String(Files.readAllBytes(file), UTF_8));
    }

    public static <T> T unchecked(Callable<T> action) {
        try {
            return action.call();
        } catch (Exception e) {
            throw e instanceof RuntimeException known ? known : new IllegalStateException(e);
        }
    }

    public static Bytes gzip(byte[] plain) {
        return unchecked(() -> {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            try (GZIPOutputStream gzip = new GZIPOutputStream(out)) {
                gzip.write(plain);
            }
            return Bytes.wrap(out.toByteArray());
        });
    }

    public static Bytes brotli(byte[] plain) {
        Brotli4jLoader.ensureAvailability();
        return Bytes.wrap(unchecked(() -> Encoder.compress(plain, new Encoder.Parameters().setQuality(4))));
    }

    public static JsonNode fixtures() {
        return FIXTURES;
    }

    /** Seeded bytes that neither repeat nor compress. */
    public static Bytes noise(long seed, int size) {
        byte[] bytes = new byte[size];
        new Random(seed).nextBytes(bytes);
        return Bytes.wrap(bytes);
    }
}
