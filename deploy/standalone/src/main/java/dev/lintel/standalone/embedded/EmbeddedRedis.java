package dev.lintel.standalone.embedded;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.runtime.Resources;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A Redis that runs as a child of this process, and is started again if it dies. */
public final class EmbeddedRedis implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(EmbeddedRedis.class);
    private static final Duration START_PATIENCE = Duration.ofSeconds(60);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(5);
    private static final Duration RESTART_PAUSE = Duration.ofSeconds(1);

    private static final Map<String, String> BINARIES = Map.of(
            "linux amd64", "redis-server-6.2.6-v5-linux-amd64",
            "linux aarch64", "redis-server-6.2.7-linux-arm64",
            "mac os x x86_64", "redis-server-6.2.6-v5-darwin-amd64",
            "mac os x aarch64", "redis-server-6.2.6-v5-darwin-arm64");

    private final Path dir;
    private final Path binary;
    private final int port;
    private final long maxMemory;
    private @Nullable Process process;
    private boolean closed;

    public EmbeddedRedis(Path dir, int port, long maxMemory) {
        this.dir = dir;
        this.binary = dir.resolve("redis-server");
        this.port = port;
        this.maxMemory = maxMemory;
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    /** Returns once Redis has loaded its data and answers. */
    public synchronized void start() {
        try {
            Files.createDirectories(dir);
            stopOrphan();
            unpack(binary);
            Files.writeString(
                    dir.resolve("redis.conf"),
                    Resources.text(EmbeddedRedis.class, "redis.conf") + "port " + port + "\nmaxmemory " + maxMemory
                            + "\n");
            launch();
            awaitAnswer();
        } catch (IOException e) {
            throw new IllegalStateException("Cannot run Redis from " + dir + ": " + e.getMessage(), e);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (process != null) {
            stop(process.toHandle());
        }
    }

    /** A child outlives a JVM that was killed. Its id may have been reused since, so the program is checked too. */
    private void stopOrphan() throws IOException {
        Path record = dir.resolve("pid");
        String pid = Files.exists(record) ? Files.readString(record).strip() : "";
        if (pid.matches("[0-9]{1,10}")) {
            String ours = dir.toRealPath().resolve(binary.getFileName()).toString();
            ProcessHandle.of(Long.parseLong(pid))
                    .filter(orphan -> orphan.info()
                            .command()
                            .filter(command -> command.startsWith(ours))
                            .isPresent())
                    .ifPresent(EmbeddedRedis::stop);
        }
    }

    /** Writes this platform's {@code redis-server} to a file. */
    public static void unpack(Path binary) throws IOException {
        String platform =
                (System.getProperty("os.name") + " " + System.getProperty("os.arch")).toLowerCase(Locale.ROOT);
        String name = BINARIES.get(platform);
        if (name == null) {
            throw new IOException("none is bundled for " + platform + ", so give one with --redis");
        }
        try (InputStream packed =
                requireNonNull(Thread.currentThread().getContextClassLoader().getResourceAsStream(name), name)) {
            Files.copy(packed, binary, StandardCopyOption.REPLACE_EXISTING);
        }
        Files.setPosixFilePermissions(binary, PosixFilePermissions.fromString("rwx------"));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The restart reports its own failure.
    private void launch() throws IOException {
        ProcessBuilder redis = new ProcessBuilder(binary.toAbsolutePath().toString(), "redis.conf")
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        dir.resolve("redis.log").toFile()));
        // It has no use for the gateway's secrets.
        redis.environment().keySet().removeIf(name -> name.startsWith("LINTEL_"));
        process = redis.start();
        Files.writeString(dir.resolve("pid"), Long.toString(process.pid()));
        // The pause also lets a Ctrl-C, which reaches Redis first, reach this process too.
        process.onExit()
                .thenRunAsync(
                        this::restart,
                        CompletableFuture.delayedExecutor(RESTART_PAUSE.toMillis(), TimeUnit.MILLISECONDS));
    }

    private synchronized void restart() {
        if (!closed) {
            LOG.warn("The embedded Redis stopped, and is being started again.");
            try {
                launch();
            } catch (IOException e) {
                LOG.errorf("Cannot start Redis again: %s", e.getMessage());
            }
        }
    }

    private void awaitAnswer() throws IOException {
        Instant deadline = Instant.now().plus(START_PATIENCE);
        while (!answers()) {
            if (!requireNonNull(process).isAlive() || Instant.now().isAfter(deadline)) {
                throw new IOException("it did not start. See redis.log there");
            }
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        }
    }

    private boolean answers() {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(1000);
            socket.getOutputStream().write("PING\r\n".getBytes(US_ASCII));
            return socket.getInputStream().read() == '+';
        } catch (IOException notYet) {
            return false;
        }
    }

    /** Polls, since the JVM is slow to notice the end of a process that is not its child. A zombie has no command. */
    private static void stop(ProcessHandle redis) {
        Instant deadline = Instant.now().plus(STOP_PATIENCE);
        redis.destroy();
        while (redis.isAlive()
                && redis.info().command().isPresent()
                && Instant.now().isBefore(deadline)) {
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        }
        redis.destroyForcibly();
    }
}
