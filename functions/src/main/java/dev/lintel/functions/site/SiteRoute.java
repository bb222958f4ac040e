package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.settings.Settings;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Takes every request that is for a site, ahead of all other routes, and passes the rest on. */
@Singleton
public class SiteRoute {
    private final Chains chains;
    private final Web3Protocol web3;
    private final PageCache cache;
    private final Shortcuts shortcuts;
    private final Counter hits;
    private final FillLimiter limiter;
    private final String domain;
    private final long maxDecoded;
    private final Map<CacheStatus, Counter> answered = new EnumMap<>(CacheStatus.class);
    private final MeterRegistry registry;

    SiteRoute(
            Chains chains,
            Web3Protocol web3,
            PageCache cache,
            FillLimiter limiter,
            Settings settings,
            MeterRegistry registry) {
        this.chains = chains;
        this.web3 = web3;
        this.cache = cache;
        this.shortcuts = new Shortcuts(cache);
        this.limiter = limiter;
        this.domain = settings.domain().toLowerCase(Locale.ROOT);
        this.maxDecoded = settings.limits().response().asLongValue();
        this.registry = registry;
        for (CacheStatus status : CacheStatus.values()) {
            answered.put(status, registry.counter("lintel.site.responses", "cache", status.word()));
        }
        this.hits = requireNonNull(answered.get(CacheStatus.HIT));
    }

    public void handle(RoutingContext context) {
        if (shortcuts.answer(context.request())) {
            hits.increment();
        } else {
            theLongWay(context);
        }
    }

    private void theLongWay(RoutingContext context) {
        HttpServerRequest request = context.request();
        Optional<SiteAddress> address;
        try {
            String host = request.authority() == null ? "" : request.authority().host();
            address = SiteAddress.of(
                    host,
                    request.query() == null ? request.path() : request.path() + "?" + request.query(),
                    domain,
                    chains::named);
        } catch (LintelException malformed) {
            if (Methods.READ.admit(request)) {
                fail(request, malformed);
            }
            return;
        }
        if (address.isEmpty()) {
            context.next();
        } else if (Methods.READ.admit(request)) {
            Replies.run(context, () -> serve(request, address.get()), failure -> fail(request, failure));
        }
    }

    private Uni<Void> serve(HttpServerRequest request, SiteAddress address) {
        boolean patient = request.method().equals(HttpMethod.HEAD)
                || Validators.REQUEST_HEADERS.stream().anyMatch(request.headers()::contains);
        PageCache.Reader reader = new PageCache.Reader(() -> limiter.admit(request), patient);
        Representations representations = new Representations(request.headers(), address.sharesOrigin(), maxDecoded);
        return web3.locate(web3.parse(address.url())).chain(source -> {
            OutwardHeaders.identify(request.response().headers(), source.site());
            return cache.get(source, reader).chain(answer -> {
                requireNonNull(answered.get(answer.status())).increment();
                return representations
                        .of(answer)
                        .writeTo(request)
                        .invoke(() -> shortcuts.remember(request, source, answer));
            });
        });
    }

    private void fail(HttpServerRequest request, Throwable failure) {
        Problem problem = failure instanceof LintelException known ? known.problem() : Problem.INTERNAL;
        if (!request.response().closed()) {
            registry.counter("lintel.site.failures", "problem", problem.code()).increment();
        }
        if (!request.response().headWritten()) {
            request.response().putHeader("Cache-Status", "lintel; fwd=miss");
        }
        Replies.fail(request, failure);
    }
}
