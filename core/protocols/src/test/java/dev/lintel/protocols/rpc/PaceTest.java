package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PaceTest {
    private static final Duration SILENCE = Duration.ofMillis(250);
    private static final Duration PATIENT = Duration.ofSeconds(15);

    private Instant now = Instant.parse("2026-01-01T00:00:00Z");
    private final Pace pace = new Pace(() -> now);

    @Test
    void holdsNothingBackUntilTheProviderRefuses() {
        assertThat(IntStream.range(0, 1000).mapToObj(i -> waitFor(100))).containsOnly(0L);
        assertThat(pace.largestBatch()).isGreaterThan(Channel.LARGEST_BATCH);
    }

    @Test
    void goesOnAtThreeQuartersOfWhatWasTakenAndThenFaster() {
        burstOfWhich(40);
        assertThat(List.of(waitFor(1), waitFor(3), waitFor(1))).containsExactly(0L, 33L, 133L);
        assertThat(pace.largestBatch()).isEqualTo(15);
        now = now.plusSeconds(4);
        assertThat(pace.largestBatch()).isEqualTo(30);
        now = now.plusSeconds(6);
        assertThat(List.of(waitFor(100), waitFor(100))).containsOnly(0L);
    }

    @Test
    void aTurnThatIsTooFarOffIsNotTakenAndARefusalVoidsTheOthers() {
        burstOfWhich(40);
        Pace.Turn turn = pace.reserve(30, Duration.ZERO).orElseThrow();
        assertThat(pace.reserve(1, Duration.ofMillis(900))).isEmpty();
        assertThat(waitFor(1)).isEqualTo(1000);
        assertThat(pace.holds(turn)).isTrue();
        pace.refused(1, SILENCE);
        assertThat(pace.holds(turn)).isFalse();
    }

    @Test
    void aProviderThatIsClosedForAWhileKeepsItsRate() {
        burstOfWhich(40);
        for (int i = 0; i < 4; i++) {
            pace.sent(1);
            pace.refused(1, Duration.ofSeconds(2));
            now = now.plusSeconds(2);
        }
        assertThat(pace.refusingFor()).isEqualTo(SILENCE.plusSeconds(8));
        assertThat(pace.largestBatch()).isEqualTo(15);
        pace.taken();
        assertThat(pace.refusingFor()).isZero();
    }

    private void burstOfWhich(int taken) {
        pace.sent(60);
        pace.refused(60 - taken, SILENCE);
        now = now.plus(SILENCE);
    }

    private long waitFor(int calls) {
        return pace.reserve(calls, PATIENT).orElseThrow().after().toMillis();
    }
}
