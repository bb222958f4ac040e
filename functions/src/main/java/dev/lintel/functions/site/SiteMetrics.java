package dev.lintel.functions.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import jakarta.inject.Singleton;
import java.util.EnumMap;
import java.util.Map;

/** Counts how requests for sites ended. */
@Singleton
class SiteMetrics {
    private final MeterRegistry registry;
    private final Map<CacheStatus, Counter> answered = new EnumMap<>(CacheStatus.class);

    SiteMetrics(MeterRegistry registry) {
        this.registry = registry;
        for (CacheStatus status : CacheStatus.values()) {
            answered.put(status, registry.counter("lintel.site.responses", "cache", status.word()));
        }
    }

    void answered(CacheStatus status) {
        requireNonNull(answered.get(status)).increment();
    }

    void failed(Throwable failure) {
        Problem problem = failure instanceof LintelException known ? known.problem() : Problem.INTERNAL;
        registry.counter("lintel.site.failures", "problem", problem.code()).increment();
    }
}
