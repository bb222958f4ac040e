package dev.lintel.functions.api;

import dev.lintel.functions.cache.ChainViews;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Freshness;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Multi;
import io.vertx.core.Context;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Gauges of each named chain's state in Redis. They are read when metrics are asked for, and at no other time. */
@Singleton
class ChainMetrics {
    private final ChainViews views;
    private final Set<ChainId> named;
    private final Map<ChainId, Optional<ChainState>> states = new ConcurrentHashMap<>();

    ChainMetrics(ChainSettings settings, ChainViews views, Freshness freshness, MeterRegistry registry) {
        this.views = views;
        this.named = settings.named();
        for (ChainId chain : named) {
            gauge(
                    registry,
                    "lintel.chain.applied.head",
                    chain,
                    state -> state.head().map(BlockRef::number));
            gauge(
                    registry,
                    "lintel.chain.lease.age.seconds",
                    chain,
                    state -> state.levelAt()
                            .map(at -> Duration.between(at, state.now()).toMillis() / 1000.0));
            gauge(
                    registry,
                    "lintel.chain.trusted",
                    chain,
                    state -> Optional.of(freshness.trustedHead(state).isPresent() ? 1 : 0));
        }
    }

    /** Ahead of the metrics route, since a gauge cannot wait for Redis itself. */
    void register(@Observes Router router) {
        router.route("/q/metrics").order(Integer.MIN_VALUE + 1).handler(this::refresh);
    }

    private void refresh(RoutingContext context) {
        Context here = context.vertx().getOrCreateContext();
        Multi.createFrom()
                .iterable(named)
                .onItem()
                .transformToUniAndMerge(chain -> views.peek(chain).invoke(state -> states.put(chain, state)))
                .collect()
                .last()
                .subscribe()
                .with(done -> here.runOnContext(back -> context.next()), context::fail);
    }

    private void gauge(
            MeterRegistry registry,
            String name,
            ChainId chain,
            Function<ChainState, Optional<? extends Number>> reading) {
        Gauge.builder(
                        name,
                        () -> states.getOrDefault(chain, Optional.empty())
                                .flatMap(reading)
                                .map(Number::doubleValue)
                                .orElse(Double.NaN))
                .tag("chain", chain.toString())
                .register(registry);
    }
}
