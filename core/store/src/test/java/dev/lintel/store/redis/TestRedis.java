package dev.lintel.store.redis;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import redis.embedded.RedisServer;

/** A real Redis on loopback, which the store's tests share. Each empties it first. It stops with the JVM. */
public final class TestRedis {
    /** Generous, since no test measures time. It only bounds how long a failing one takes. */
    public static final Duration PATIENCE = Duration.ofSeconds(60);

    public static final Vertx VERTX = Vertx.vertx(new VertxOptions().setUseDaemonThread(true));
    private static final String URL = start();
    private static final Redis CLIENT = Redis.createClient(
            VERTX, new RedisOptions().setConnectionString(URL).setMaxPoolWaiting(1000));

    private TestRedis() {}

    public static Scripts scripts() {
        return new RedisScripts(VERTX, CLIENT, PATIENCE, sentence -> {});
    }

    /** On connections of its own, which end with that Vert.x. */
    static Scripts scripts(Vertx vertx, Duration timeout) {
        return new RedisScripts(vertx, Redis.createClient(vertx, URL), timeout, sentence -> {});
    }

    public static Response send(Command command, Object... arguments) {
        return join(Uni.createFrom()
                .completionStage(CLIENT.send(Request.cmd(command, arguments)).toCompletionStage()));
    }

    public static List<String> keys(String pattern) {
        return send(Command.KEYS, pattern).stream()
                .map(Response::toString)
                .sorted()
                .toList();
    }

    public static <T> T join(Uni<T> uni) {
        return uni.await().atMost(PATIENCE);
    }

    private static String start() {
        try {
            int port;
            try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = free.getLocalPort();
            }
            RedisServer.newRedisServer()
                    .bind("127.0.0.1")
                    .port(port)
                    .setting("save \"\"")
                    .setting("maxmemory 268435456")
                    .onShutdownForceStop(true)
                    .build()
                    .start();
            return "redis://127.0.0.1:" + port;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
