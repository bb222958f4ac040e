package dev.lintel.service.wiring;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DailyRateTest {
    private long now;
    private final DailyRate rate = new DailyRate(() -> now);

    @Test
    void followsTheLastTenMinutes() {
        callEvery(500, 1800);
        assertThat(rate.perDay()).isBetween(172_000.0, 173_600.0);
        callEvery(4000, 600);
        assertThat(rate.perDay()).isBetween(21_400.0, 21_800.0);
        now += 3_600_000;
        assertThat(rate.perDay()).isZero();
    }

    private void callEvery(long millis, long seconds) {
        for (long end = now + seconds * 1000; now < end; now += millis) {
            rate.count();
        }
    }
}
