package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.ClientConnections;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.http.Visitor;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.service.internals.Http1FastPath;
import dev.lintel.settings.Settings;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.buffer.ByteBuf;
import io.quarkus.arc.All;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes every request that is for a site, ahead of all other routes, and passes the rest on. */
@Singleton
public class SiteRoute {
    private static final long LEAST_FOR_READERS = 64 << 20;

    private final Map<String, SiteReader> readers;
    private final SiteRequest.Shared shared;
    private final Proxies proxies;

    private final int maxUrlLength;
    private final MeterRegistry registry;
    private final Map<CacheStatus, Counter> answered = new EnumMap<>(CacheStatus.class);

    private volatile boolean stopping;

    SiteRoute(
            @All List<SiteReader> readers,
            PageCache cache,
            FillLimiter limiter,
            Locations locations,
            Hosts hosts,
            Blocklist blocklist,
            Proxies proxies,
            Settings settings,
            MeterRegistry registry) {
        this.proxies = proxies;
        this.readers = readers.stream().collect(Collectors.toMap(SiteReader::scheme, reader -> reader));
        this.shared = new SiteRequest.Shared(
                cache,
                limiter,
                new PreparedResponses(cache, blocklist),
                new HeldBodies(Math.min(
                        Math.max(LEAST_FOR_READERS, settings.cache().memory().asLongValue()),
                        Runtime.getRuntime().maxMemory() / 8)),
                locations,
                hosts,
                blocklist,
                this::count);

        this.maxUrlLength = settings.limits().urlLength();
        this.registry = registry;
        for (CacheStatus status : CacheStatus.values()) {
            answered.put(status, registry.counter("lintel.site.responses", "cache", status.word()));
        }
    }

    /** From now on Quarkus sees every request, so that it can wait for each and close its connection. */
    void stop(@Observes ShutdownDelayInitiatedEvent event, Settings settings) throws InterruptedException {
        stopping = true;
        shared.prepared().drain(settings.drain());
    }

    /** For a request that the router refused before any route saw it. */
    public void handleRefused(RoutingContext context) {
        if (!context.response().ended()) {
            Http1FastPath.attach(context.request(), this::encodedHit);
        }
        context.next();
    }

    public void handle(RoutingContext context) {
        Http1FastPath.attach(context.request(), this::encodedHit);
        if (shared.prepared().answer(context.request())) {
            count(CacheStatus.HIT);
            return;
        }
        HttpServerRequest request = context.request();
        Visitor visitor = proxies.visitor(request);
        Context here = context.vertx().getOrCreateContext();
        Uni.createFrom()
                .deferred(() -> shared.hosts()
                        .find(
                                visitor.host(),
                                targetOf(request),
                                () -> shared.limiter().admit(request)))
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

    private @Nullable ByteBuf encodedHit(String target, MultiMap headers) {
        ByteBuf response = stopping ? null : shared.prepared().encodedAnswer(target, headers);
        if (response != null) {
            count(CacheStatus.HIT);
        }
        return response;
    }

    private String targetOf(HttpServerRequest request) {
        String target = request.query() == null ? request.path() : request.path() + "?" + request.query();
        UrlParts.requireLength(target, maxUrlLength);
        return target;
    }

    private void serve(RoutingContext context, Visitor visitor, SiteAddress address) {
        SiteRequest request = new SiteRequest(context.request(), visitor, address, shared);
        ClientConnections.run(
                context,
                visitor,
                () -> {
                    request.requireUnblockedName();
                    return requireNonNull(readers.get(address.scheme())).serve(request);
                },
                failure -> {
                    if (!context.response().headWritten()) {
                        request.stamp();
                    }
                    fail(context.request(), failure);
                });
    }

    private void fail(HttpServerRequest request, Throwable failure) {
        if (!request.response().closed() && !(failure instanceof ClientConnections.Gone)) {
            Problem problem = failure instanceof LintelException known ? known.problem() : Problem.INTERNAL;
            registry.counter("lintel.site.failures", "problem", problem.code()).increment();
        }
        Replies.fail(request, failure);
    }

    private void count(CacheStatus status) {
        requireNonNull(answered.get(status)).increment();
    }
}
