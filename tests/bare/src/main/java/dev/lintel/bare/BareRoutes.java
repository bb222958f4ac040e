package dev.lintel.bare;

import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

@Singleton
class BareRoutes {
    private @Nullable Redis redis;

    void register(@Observes Router router, Vertx vertx) {
        router.get("/").handler(context -> context.end("bare"));
        router.get("/redis")
                .handler(context -> redis(vertx)
                        .send(Request.cmd(Command.GET).arg(context.request().query()))
                        .onSuccess(page -> context.end(page.toBuffer()))
                        .onFailure(context::fail));
    }

    /** Made at first use, so that it is no part of the start. Its pool is the size of Lintel's. */
    private synchronized Redis redis(Vertx vertx) {
        if (redis == null) {
            redis = Redis.createClient(
                    vertx,
                    new RedisOptions()
                            .setConnectionString(System.getenv("LINTEL_REDIS"))
                            .setMaxPoolSize(16)
                            .setMaxPoolWaiting(8192));
        }
        return redis;
    }
}
