package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StandingTest {
    private Instant now = Instant.EPOCH;
    private final Standing standing = new Standing(() -> now);

    @Test
    void isSilentForAsLongAsRetryAfterSays() {
        standing.failed(Fault.RATE.because("").withRetryAfter(Duration.ofSeconds(30)));
        now = now.plusSeconds(29);

        assertThat(standing.answered(false))
                .as("an answer that was already on its way")
                .isFalse();
        assertThat(standing.silence()).hasSeconds(1);
        assertThat(standing.claimProbe()).isFalse();
        now = now.plusSeconds(1);
        assertThat(standing.claimProbe()).isTrue();
        assertThat(standing.claimProbe()).as("a second probe at once").isFalse();
    }

    @Test
    void backsOffFurtherWithEachRefusalUpToACeiling() {
        List<Long> pauses = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            standing.failed(Fault.RATE.because(""));
            standing.failed(Fault.RATE.because("in flight together"));
            pauses.add(standing.silence().toMillis());
            now = now.plus(standing.silence());
        }

        assertThat(pauses).containsExactly(250L, 500L, 1000L, 2000L, 2000L, 2000L, 2000L);
    }

    @Test
    void anEndpointThatStaysDownIsProbedLessOftenUpToACeiling() {
        List<Long> rests = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            standing.failed(Fault.DOWN.because(""));
            Instant failedAt = now;
            while (!standing.claimProbe()) {
                now = now.plusMillis(50);
            }
            rests.add(Duration.between(failedAt, now).toMillis());
            now = now.plusSeconds(8);
        }
        assertThat(rests).containsExactly(250L, 500L, 1000L, 2000L, 4000L, 8000L, 8000L);
    }

    @Test
    void anEndpointThatIsDownMayStillBeTriedAsALastResort() {
        standing.failed(Fault.DOWN.because(""));

        assertThat(standing.isHealthy()).isFalse();
        assertThat(standing.silence()).isZero();
    }
}
