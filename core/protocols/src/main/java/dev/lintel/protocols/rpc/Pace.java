package dev.lintel.protocols.rpc;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The rate at which calls go to one endpoint. There is none until the provider refuses one. Then calls are spaced at three
 * quarters of what it took in the last second, which leaves room for others on the same key. The rate grows slowly at first
 * and then fast, as TCP's CUBIC does, until the provider refuses again or there is no limit any more. No I/O.
 */
final class Pace {
    /** In calls a second. A provider that takes fewer is held to them by the silence after each refusal. */
    private static final double SLOWEST = 5;

    private static final double SHARE = 0.75;
    private static final double SECONDS_TO_DOUBLE = 4;
    private static final Duration LASTS = Duration.ofSeconds(10);

    /** When to send. It holds until the next refusal. */
    record Turn(Duration after, long refusals) {}

    private final InstantSource clock;
    private double takenLately;
    private Instant countedAt = Instant.EPOCH;
    private double startingRate = SLOWEST;
    private Instant startedAt = Instant.EPOCH;
    private Instant next = Instant.EPOCH;
    private long refusals;
    private @Nullable Instant refusingSince;

    Pace(InstantSource clock) {
        this.clock = clock;
    }

    /** Empty if the next free turn is further off than the caller can wait. */
    synchronized Optional<Turn> reserve(int calls, Duration longestWait) {
        Instant now = clock.instant();
        Instant at = next.isAfter(now) && isPaced(now) ? next : now;
        Duration wait = Duration.between(now, at);
        if (wait.compareTo(longestWait) > 0) {
            return Optional.empty();
        }
        next = at.plusNanos((long) (calls * 1e9 / rateAt(at)));
        return Optional.of(new Turn(wait, refusals));
    }

    synchronized boolean isOn() {
        return isPaced(clock.instant());
    }

    synchronized boolean holds(Turn turn) {
        return turn.refusals == refusals;
    }

    /** A provider may count each call of a batch, and would then never take a large one. */
    synchronized int largestBatch() {
        return (int) Math.max(1, rateAt(clock.instant()) / 2);
    }

    synchronized void sent(int calls) {
        Instant now = clock.instant();
        takenLately = takenLately * Math.exp(-Math.abs(seconds(countedAt, now))) + calls;
        countedAt = now;
    }

    synchronized void taken() {
        refusingSince = null;
    }

    /** Some of the calls that were sent have been refused, and no more go until the silence is over. */
    synchronized void refused(int calls, Duration silence) {
        Instant now = clock.instant();
        sent(-calls);
        takenLately = Math.max(0, takenLately);
        Instant since = refusingSince != null && isPaced(now) ? refusingSince : now;
        // Refusals with nothing taken between them say that the provider is closed, and nothing of its rate.
        if (since.equals(now) || now.isBefore(startedAt)) {
            startingRate = Math.max(SLOWEST, SHARE * takenLately);
        }
        refusingSince = since;
        startedAt = now.plus(silence);
        next = startedAt;
        refusals++;
    }

    /** For how long the provider has taken nothing. */
    synchronized Duration refusingFor() {
        return refusingSince == null ? Duration.ZERO : Duration.between(refusingSince, clock.instant());
    }

    private boolean isPaced(Instant at) {
        return at.isBefore(startedAt.plus(LASTS));
    }

    private double rateAt(Instant at) {
        double progress = Math.max(0, seconds(startedAt, at)) / SECONDS_TO_DOUBLE;
        return isPaced(at) ? startingRate * Math.pow(2, progress * progress) : Double.POSITIVE_INFINITY;
    }

    private static double seconds(Instant from, Instant to) {
        return (to.toEpochMilli() - from.toEpochMilli()) / 1000.0;
    }
}
