package dev.lintel.functions.http;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.failure.Problem;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;

/** Limits how often each client address can do one thing on this instance. */
public class RateLimit {
    private final Proxies proxies;
    private final int rate;
    private final int burst;
    private final String what;
    private final Cache<String, Bucket> buckets = Caffeine.newBuilder()
            .maximumSize(100_000)
            .expireAfterAccess(Duration.ofMinutes(1))
            .build();

    /** {@code what} is a plural that names the thing. */
    public RateLimit(Proxies proxies, int rate, int burst, String what) {
        this.proxies = proxies;
        this.rate = rate;
        this.burst = burst;
        this.what = what;
    }

    public void admit(HttpServerRequest request) {
        String client = proxies.visitor(request).client();
        ConsumptionProbe probe = buckets.get(
                        client,
                        key -> Bucket.builder()
                                .addLimit(limit -> limit.capacity(burst).refillGreedy(rate, Duration.ofSeconds(1)))
                                .build())
                .tryConsumeAndReturnRemaining(1);
        if (!probe.isConsumed()) {
            throw Problem.TOO_MANY_REQUESTS.because(
                    "This client is over the limit of " + rate + " " + what + " a second.",
                    Duration.ofNanos(probe.getNanosToWaitForRefill()));
        }
    }
}
