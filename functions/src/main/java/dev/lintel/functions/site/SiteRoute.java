package dev.lintel.functions.site;

import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.http.AccessLog;
import dev.lintel.functions.http.ClientConnections;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.http.Visitor;
import dev.lintel.functions.links.PinnedLinks;
import dev.lintel.service.internals.Http1FastPath;
import dev.lintel.settings.Settings;
import io.netty.buffer.ByteBuf;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/** Takes every request that is for a site, ahead of all other routes, and passes the rest on. */
@Singleton
class SiteRoute {
    private static final String LOGGED = "lintel.logged";

    private final PreparedResponses prepared;
    private final AccessLog log;
    private final Proxies proxies;
    private final Hosts hosts;
    private final FillLimiter limiter;
    private final RequestStages stages;
    private final ResponseSender sender;
    private final SiteMetrics metrics;
    private volatile boolean stopping;

    SiteRoute(
            PreparedResponses prepared,
            Proxies proxies,
            Hosts hosts,
            FillLimiter limiter,
            RequestStages stages,
            ResponseSender sender,
            SiteMetrics metrics,
            AccessLog log) {
        this.log = log;
        this.prepared = prepared;
        this.proxies = proxies;
        this.hosts = hosts;
        this.limiter = limiter;
        this.stages = stages;
        this.sender = sender;
        this.metrics = metrics;
    }

    /** First of all, since on a site's host even {@code /q} and {@code /v1} are the site's. */
    void register(@Observes Router router) {
        router.route().order(Integer.MIN_VALUE).handler(this::handle).failureHandler(this::handleRefused);
    }

    /** From now on Quarkus sees every request, so that it can wait for each and close its connection. */
    void stop(@Observes ShutdownDelayInitiatedEvent event, Settings settings) throws InterruptedException {
        stopping = true;
        prepared.drain(settings.drain());
    }

    /** For a request that the router refused before any route saw it. */
    private void handleRefused(RoutingContext context) {
        if (!context.response().ended()) {
            meet(context);
        }
        context.next();
    }

    private void handle(RoutingContext context) {
        meet(context);
        if (prepared.answer(context.request())) {
            metrics.answered(CacheStatus.HIT);
            return;
        }
        HttpServerRequest request = context.request();
        Visitor visitor = proxies.visitor(request);
        Context here = context.vertx().getOrCreateContext();
        Uni.createFrom()
                .deferred(() -> hosts.find(
                        visitor.host(), PinnedLinks.unmarked(targetOf(request)), () -> limiter.admit(request)))
                .emitOn(task -> {
                    if (here.equals(Vertx.currentContext())) {
                        task.run();
                    } else {
                        here.runOnContext(back -> task.run());
                    }
                })
                .subscribe()
                .with(
                        address -> address.ifPresentOrElse(it -> serve(context, visitor, it), context::next),
                        malformed -> {
                            Methods.openToAll(context.response()).putHeader("Cache-Status", CacheStatus.OF_AN_ERROR);
                            fail(request, malformed);
                        });
    }

    /** A request that fails in a later route comes here a second time. */
    private void meet(RoutingContext context) {
        Http1FastPath.attach(context.request(), this::encodedHit);
        if (log.isOn() && context.data().put(LOGGED, true) == null) {
            log.watch(context);
        }
    }

    private @Nullable ByteBuf encodedHit(@Nullable SocketAddress peer, String target, MultiMap headers) {
        ByteBuf response = stopping ? null : prepared.encodedAnswer(peer, target, headers);
        if (response != null) {
            metrics.answered(CacheStatus.HIT);
        }
        return response;
    }

    private static String targetOf(HttpServerRequest request) {
        return request.query() == null ? request.path() : request.path() + "?" + request.query();
    }

    private void serve(RoutingContext context, Visitor visitor, SiteAddress address) {
        HttpServerRequest http = context.request();
        SiteRequest request = new SiteRequest(http, visitor, address, hosts.viewOf(visitor, address, http), limiter);

        ClientConnections.run(context, visitor, () -> stages.serve(request), failure -> {
            if (!context.response().headWritten()) {
                sender.stamp(request);
            }
            fail(context.request(), failure);
        });
    }

    private void fail(HttpServerRequest request, Throwable failure) {
        if (!request.response().closed() && !(failure instanceof ClientConnections.Gone)) {
            metrics.failed(failure);
        }
        Replies.fail(request, failure);
    }
}
