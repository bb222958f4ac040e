package dev.lintel.pipeline.webhooks;

import dev.lintel.store.webhooks.DeliveryQueue;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Decides what follows an attempt. No I/O. */
final class RetryPolicy {
    private static final double JITTER = 0.1;
    private static final Duration LONGEST_RETRY_AFTER = Duration.ofDays(1);

    private final List<Duration> delays;
    private final Random random;

    record Next(DeliveryQueue.Outcome outcome, Duration delay) {}

    RetryPolicy(List<Duration> delays, Random random) {
        this.delays = delays;
        this.random = random;
    }

    /** {@code status} is 0 if there was no answer. A redirect is a failure, as Standard Webhooks has it. */
    Next after(int earlierAttempts, int status, Duration retryAfter) {
        if (status / 100 == 2) {
            return new Next(DeliveryQueue.Outcome.DELIVERED, Duration.ZERO);
        }
        if (status == 410 || earlierAttempts >= delays.size()) {
            return new Next(status == 410 ? DeliveryQueue.Outcome.GONE : DeliveryQueue.Outcome.FAILED, Duration.ZERO);
        }
        Duration planned = Duration.ofMillis(
                Math.round(delays.get(earlierAttempts).toMillis() * random.nextDouble(1 - JITTER, 1 + JITTER)));
        return new Next(
                DeliveryQueue.Outcome.RETRY,
                Collections.max(List.of(planned, Collections.min(List.of(retryAfter, LONGEST_RETRY_AFTER)))));
    }
}
