package dev.lintel.functions.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.schemas.Json;
import dev.lintel.settings.Settings;
import dev.lintel.settings.TextFiles;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Writes a line of JSON for each request. A thread of its own does the writing, and lines that it has no room for are counted and dropped, so a slow disk holds up no request. */
@Singleton
public class AccessLog {
    private static final Logger LOG = Logger.getLogger(AccessLog.class);
    private static final int MOST_WAITING = 16_384;

    /** In characters, of each text that a client chose. */
    private static final int LONGEST = 1024;

    private static final Duration LAST_LINES = Duration.ofSeconds(2);

    private final Optional<Path> file;
    private final boolean on;
    private final Proxies proxies;
    private final InstantSource clock;
    private final Counter dropped;
    private final BlockingQueue<Request> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
    private final AtomicBoolean writing = new AtomicBoolean();
    private final Executor writer = Threads.pool(1, "lintel-access-log");
    private volatile boolean failing;

    /** What was sent. {@code cache} is the {@code Cache-Status} header. */
    public record Sent(int status, long bytes, @Nullable String cache) {}

    private record Request(
            long at,
            String client,
            String method,
            String host,
            String target,
            @Nullable String referer,
            @Nullable String userAgent,
            Sent sent,
            long millis) {}

    private record Line(
            String time,

            @JsonUnwrapped @JsonIgnoreProperties({"at", "sent"})
            Request request,

            @JsonUnwrapped Sent sent) {}

    AccessLog(Settings settings, Proxies proxies, InstantSource clock, MeterRegistry registry) {
        this.on = settings.accessLog().isPresent();
        this.file = settings.accessLog().filter(name -> !name.equals("-")).map(Path::of);
        this.proxies = proxies;
        this.clock = clock;
        this.dropped = registry.counter("lintel.access.log.dropped");
    }

    public boolean isOn() {
        return on;
    }

    /** Logs a request when its response has ended, or its client has gone. */
    public void watch(RoutingContext context) {
        HttpServerRequest request = context.request();
        long began = clock.millis();
        context.addEndHandler(ended -> {
            HttpServerResponse response = request.response();
            Visitor visitor = proxies.visitor(request);
            Sent sent = new Sent(
                    response.headWritten() ? response.getStatusCode() : 0,
                    response.bytesWritten(),
                    response.headers().get("Cache-Status"));
            add(
                    began,
                    visitor.address(),
                    request.method().name(),
                    visitor.authority(),
                    request.uri(),
                    request.headers(),
                    sent);
        });
    }

    /** For a GET that never became a request of Vert.x's. */
    public void hit(String peer, String target, MultiMap headers, Sent sent) {
        Visitor visitor = proxies.visitor(peer, headers);
        add(clock.millis(), visitor.address(), "GET", visitor.authority(), target, headers, sent);
    }

    void stop(@Observes ShutdownEvent event) throws InterruptedException {
        Threads.waitUntil(() -> !writing.get(), LAST_LINES);
    }

    private void add(
            long began, String client, String method, String host, String target, MultiMap headers, Sent sent) {
        if (!waiting.offer(new Request(
                began,
                cut(client),
                cut(method),
                cut(host),
                cut(target),
                header(headers, "Referer"),
                header(headers, "User-Agent"),
                sent,
                clock.millis() - began))) {
            dropped.increment();
        }
        startWriting();
    }

    private void startWriting() {
        if (!waiting.isEmpty() && !writing.get() && writing.compareAndSet(false, true)) {
            writer.execute(this::writeWaiting);
        }
    }

    /** The file is opened for each batch, so it can be rotated by renaming. */
    private void writeWaiting() {
        List<Request> batch = new ArrayList<>();
        waiting.drainTo(batch);
        try {
            byte[] lines = batch.stream()
                    .map(request ->
                            Json.write(new Line(Instant.ofEpochMilli(request.at).toString(), request, request.sent))
                                    + "\n")
                    .collect(joining())
                    .getBytes(UTF_8);
            if (file.isPresent()) {
                Files.write(file.get(), lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            } else {
                System.out.write(lines);
                System.out.flush();
            }
            failing = false;
        } catch (IOException e) {
            dropped.increment(batch.size());
            if (!failing) {
                LOG.warnf("Cannot write the access log: %s.", TextFiles.reason(e));
            }
            failing = true;
        } finally {
            writing.set(false);
            startWriting();
        }
    }

    private static @Nullable String header(MultiMap headers, String name) {
        return Optional.ofNullable(headers.get(name)).map(AccessLog::cut).orElse(null);
    }

    /** JSON escapes the other control characters, but a terminal obeys these too. */
    private static String cut(String text) {
        String start = text.substring(0, Math.min(LONGEST, text.length()));
        return start.chars().allMatch(c -> c < 0x7f) ? start : start.replaceAll("[\\x7f-\\x9f]", "?");
    }
}
