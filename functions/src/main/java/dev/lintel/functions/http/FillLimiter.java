package dev.lintel.functions.http;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.settings.Settings;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Optional;

/** Limits how often one client address can make this instance read from a chain. Hits never come here. */
@Singleton
public class FillLimiter {
    private final int rate;
    private final int burst;
    private final Cache<String, Bucket> buckets = Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterAccess(Duration.ofMinutes(1))
            .build();

    FillLimiter(Settings settings) {
        rate = settings.limits().fillRate();
        burst = settings.limits().fillBurst();
    }

    public void admit(HttpServerRequest request) {
        String client = Optional.ofNullable(request.remoteAddress())
                .map(SocketAddress::host)
                .orElse("");
        ConsumptionProbe probe = buckets.get(
                        client,
                        key -> Bucket.builder()
                                .addLimit(limit -> limit.capacity(burst).refillGreedy(rate, Duration.ofSeconds(1)))
                                .build())
                .tryConsumeAndReturnRemaining(1);
        if (!probe.isConsumed()) {
            throw Problem.TOO_MANY_REQUESTS.because(
                    "This client is over the limit of " + rate + " uncached reads a second.",
                    Duration.ofNanos(probe.getNanosToWaitForRefill()));
        }
    }
}
