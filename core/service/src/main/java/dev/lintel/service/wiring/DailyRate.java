package dev.lintel.service.wiring;

import java.time.Duration;
import java.util.Arrays;
import java.util.function.LongSupplier;

/** How many calls a day the last ten minutes come to. */
final class DailyRate {
    private static final int SLOTS = 60;
    private static final long SLOT_MILLIS = 10_000;
    private static final long DAY = Duration.ofDays(1).toMillis();

    private final LongSupplier millis;
    private final long start;
    private final long[] counts = new long[SLOTS];
    private long slot;

    DailyRate(LongSupplier millis) {
        this.millis = millis;
        this.start = millis.getAsLong();
    }

    synchronized void count() {
        advance();
        counts[(int) (slot % SLOTS)]++;
    }

    /** In its first minute it is taken over a whole one, so that one call does not look like a flood. */
    synchronized double perDay() {
        long age = advance();
        long covered = age - Math.max(0, slot - SLOTS + 1) * SLOT_MILLIS;
        return (double) Arrays.stream(counts).sum() * DAY / Math.max(covered, 60_000);
    }

    private long advance() {
        long age = millis.getAsLong() - start;
        long current = age / SLOT_MILLIS;
        for (long passed = Math.max(slot, current - SLOTS) + 1; passed <= current; passed++) {
            counts[(int) (passed % SLOTS)] = 0;
        }
        slot = current;
        return age;
    }
}
