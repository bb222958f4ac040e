package dev.lintel.service.wiring;

import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.HeadNews;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.feed.FeedStore;
import dev.lintel.store.follow.Cursors;
import dev.lintel.store.follow.RequestedChains;
import dev.lintel.store.ledger.Accounts;
import dev.lintel.store.redis.RedisScripts;
import dev.lintel.store.redis.Scripts;
import dev.lintel.store.relay.Jobs;
import dev.lintel.store.sessions.Sessions;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.webhooks.DeliveryQueue;
import dev.lintel.store.webhooks.Dispatch;
import dev.lintel.store.webhooks.Subscriptions;
import io.quarkus.redis.client.RedisClientName;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Redis;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.InstantSource;
import java.util.Optional;
import org.jboss.logging.Logger;

/** Builds the stores on their Redis clients: one for what may be evicted, and one for what must last. */
@Singleton
class SharedBeans {
    private static final Logger LOG = Logger.getLogger("dev.lintel.redis");

    private final Settings settings;
    private final Scripts cache;
    private final Scripts durable;
    private final HeadNews news;

    SharedBeans(Vertx vertx, Settings settings, Redis cacheClient, @RedisClientName("durable") Redis durableClient) {
        this.settings = settings;
        this.news = new HeadNews(settings.redis().map(any -> cacheClient));
        this.cache = scripts(vertx, "cache", settings.redis(), cacheClient);
        this.durable = scripts(vertx, "durable", settings.durableRedis().or(settings::redis), durableClient);
    }

    private Scripts scripts(Vertx vertx, String role, Optional<String> url, Redis client) {
        return url.isEmpty()
                ? Scripts.NONE
                : new RedisScripts(
                        vertx,
                        client,
                        settings.cache().redisTimeout(),
                        sentence -> LOG.warnf("[%s] %s", role, sentence));
    }

    @Produces
    @Singleton
    ChainSettings chainSettings() {
        return ChainSettings.of(settings);
    }

    @Produces
    @Singleton
    InstantSource clock() {
        return InstantSource.system();
    }

    @Produces
    @Singleton
    Freshness freshness() {
        return new Freshness(settings.maxStaleness(), settings.cache().maxAge());
    }

    @Produces
    @Singleton
    PageStore pages() {
        return new PageStore(cache, settings.cache().audits());
    }

    @Produces
    @Singleton
    HeadNews news() {
        return news;
    }

    @Produces
    @Singleton
    AuditStore audits() {
        return new AuditStore(cache);
    }

    @Produces
    @Singleton
    SharedFingerprints.Factory fingerprints() {
        return new SharedFingerprints.Factory(cache);
    }

    @Produces
    @Singleton
    Invalidations invalidations() {
        return new Invalidations(cache);
    }

    @Produces
    @Singleton
    FeedStore feed() {
        return new FeedStore(cache, settings.cache().feedLength());
    }

    @Produces
    @Singleton
    RequestedChains requestedChains() {
        return new RequestedChains(cache);
    }

    @Produces
    @Singleton
    Cursors cursors() {
        return new Cursors(durable, settings.follow().reorgDepth());
    }

    @Produces
    @Singleton
    Accounts accounts() {
        return new Accounts(durable);
    }

    @Produces
    @Singleton
    Subscriptions subscriptions() {
        return new Subscriptions(durable);
    }

    @Produces
    @Singleton
    Dispatch dispatch() {
        return new Dispatch(
                durable, settings.webhooks().history(), settings.webhooks().backlog());
    }

    @Produces
    @Singleton
    DeliveryQueue deliveries() {
        return new DeliveryQueue(durable);
    }

    @Produces
    @Singleton
    Jobs jobs() {
        return new Jobs(
                durable,
                settings.relay().backlog().asLongValue(),
                settings.relay().history());
    }

    @Produces
    @Singleton
    BookStore books() {
        return new BookStore(durable);
    }

    @Produces
    @Singleton
    Sessions sessions() {
        return new Sessions(cache);
    }
}
