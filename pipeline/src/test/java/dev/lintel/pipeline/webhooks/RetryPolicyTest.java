package dev.lintel.pipeline.webhooks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.store.webhooks.DeliveryQueue;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryPolicyTest {
    private final RetryPolicy policy =
            new RetryPolicy(List.of(Duration.ofSeconds(5), Duration.ofSeconds(60)), new Random(1));

    @ParameterizedTest
    @CsvSource({
        "0, 204, DELIVERED",
        "0, 302, RETRY",
        "1, 0, RETRY",
        "2, 500, FAILED",
        "2, 200, DELIVERED",
        "0, 410, GONE"
    })
    void decidesByStatusAndAttempts(int earlierAttempts, int status, DeliveryQueue.Outcome expected) {
        assertThat(policy.after(earlierAttempts, status, Duration.ZERO).outcome())
                .isEqualTo(expected);
    }

    @Test
    void spreadsRetriesAroundTheirPlannedDelay() {
        Set<Long> delays = Stream.generate(
                        () -> policy.after(1, 500, Duration.ZERO).delay().toMillis())
                .limit(50)
                .collect(Collectors.toSet());

        assertThat(delays).hasSizeGreaterThan(40).allMatch(millis -> millis >= 54_000 && millis <= 66_000);
    }

    @Test
    void waitsForRetryAfterButNotForEver() {
        assertThat(policy.after(0, 429, Duration.ofMinutes(9)).delay()).hasMinutes(9);
        assertThat(policy.after(0, 429, Duration.ofDays(900)).delay()).hasDays(1);
    }
}
