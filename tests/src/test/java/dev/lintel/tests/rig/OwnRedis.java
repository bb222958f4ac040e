package dev.lintel.tests.rig;

import dev.lintel.standalone.embedded.EmbeddedRedis;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.store.redis.RedisScripts;
import dev.lintel.store.redis.Scripts;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A real Redis that a test can stop, pause and look into. */
public final class OwnRedis implements AutoCloseable {
    private final Path dir = Rig.folder("redis");
    private final int port = Ports.free();
    private EmbeddedRedis server;

    public final Redis client = Redis.createClient(
            Rig.VERTX, new RedisOptions().setConnectionString(url()).setMaxPoolWaiting(1000));

    public OwnRedis() {
        start();
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    public Scripts scripts() {
        return new RedisScripts(Rig.VERTX, client, Rig.PATIENCE, System.err::println);
    }

    public Response send(Command command, Object... arguments) {
        return Rig.join(client.send(Request.cmd(command, arguments)));
    }

    public List<String> keys(String pattern) {
        return send(Command.KEYS, pattern).stream()
                .map(Response::toString)
                .sorted()
                .toList();
    }

    public void start() {
        server = new EmbeddedRedis(dir, port, 256 << 20);
        server.start();
    }

    public long pid() {
        return Long.parseLong(Rig.read(dir.resolve("pid")));
    }

    /** kill -9. It stays down until it is started. */
    @Override
    public void close() {
        ProcessHandle.of(pid())
                .filter(process -> process.parent().equals(Optional.of(ProcessHandle.current())))
                .ifPresent(ProcessHandle::destroyForcibly);
        server.close();
    }
}
