package dev.lintel.store.cache;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.store.redis.Keys;
import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Hears from Redis that a chain's applied head has moved. A message can be lost, so nothing may depend on one. */
public final class HeadNews {
    public static final HeadNews NONE = new HeadNews(Optional.empty());

    private static final Duration RETRY_AFTER = Duration.ofSeconds(5);

    private final Optional<Redis> redis;
    private final Map<String, Runnable> listeners = new ConcurrentHashMap<>();
    private final AtomicBoolean connected = new AtomicBoolean();
    private volatile Instant nextTry = Instant.MIN;

    public HeadNews(Optional<Redis> redis) {
        this.redis = redis;
    }

    /** To be called again and again while the news is wanted, since that is what mends a lost connection. */
    public void listen(ChainId chain, Runnable listener) {
        if (redis.isEmpty()) {
            return;
        }
        listeners.put(Keys.state(chain), listener);
        if (Instant.now().isAfter(nextTry) && connected.compareAndSet(false, true)) {
            nextTry = Instant.now().plus(RETRY_AFTER);
            redis.get().connect().compose(this::subscribe).onFailure(away -> connected.set(false));
        }
    }

    private Future<Response> subscribe(RedisConnection connection) {
        AtomicBoolean open = new AtomicBoolean(true);
        Runnable lost = () -> {
            if (open.compareAndSet(true, false)) {
                connection.close().onComplete(closed -> connected.set(false));
            }
        };
        return connection
                .handler(this::hear)
                .exceptionHandler(failure -> lost.run())
                .endHandler(ended -> lost.run())
                .send(Request.cmd(Command.SUBSCRIBE).arg(Keys.NEWS))
                .onFailure(refused -> lost.run());
    }

    private void hear(Response message) {
        if (message.size() == 3) {
            listeners.getOrDefault(message.get(2).toString(), () -> {}).run();
        }
    }
}
