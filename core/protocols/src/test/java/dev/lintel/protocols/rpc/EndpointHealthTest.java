package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class EndpointHealthTest {
    private Instant now = Instant.EPOCH;
    private final EndpointHealth health = new EndpointHealth(() -> now);

    @Test
    void isSilentForAsLongAsRetryAfterSays() {
        health.failed(Fault.RATE.because("").withRetryAfter(Duration.ofSeconds(30)));
        now = now.plusSeconds(29);

        assertThat(health.answered(false))
                .as("an answer that was already on its way")
                .isFalse();
        assertThat(health.silence()).hasSeconds(1);
        assertThat(health.claimProbe()).isFalse();
        now = now.plusSeconds(1);
        assertThat(health.claimProbe()).isTrue();
        assertThat(health.claimProbe()).as("a second probe at once").isFalse();
    }

    @Test
    void backsOffFurtherWithEachRefusalUpToACeiling() {
        List<Long> pauses = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            health.failed(Fault.RATE.because(""));
            health.failed(Fault.RATE.because("in flight together"));
            pauses.add(health.silence().toMillis());
            now = now.plus(health.silence());
        }

        assertThat(pauses).containsExactly(250L, 500L, 1000L, 2000L, 2000L, 2000L, 2000L);
    }

    @Test
    void anEndpointThatStaysDownIsProbedLessOftenUpToACeiling() {
        List<Long> rests = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            health.failed(Fault.DOWN.because(""));
            Instant failedAt = now;
            while (!health.claimProbe()) {
                now = now.plusMillis(50);
            }
            rests.add(Duration.between(failedAt, now).toMillis());
            now = now.plusSeconds(8);
        }
        assertThat(rests).containsExactly(250L, 500L, 1000L, 2000L, 4000L, 8000L, 8000L);
    }

    @Test
    void anEndpointThatIsDownMayStillBeTriedAsALastResort() {
        health.failed(Fault.DOWN.because(""));

        assertThat(health.isHealthy()).isFalse();
        assertThat(health.silence()).isZero();
    }
}
