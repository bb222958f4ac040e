package dev.lintel.protocols.rpc;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;

/** Whether an endpoint is working, and if not, when it may be tried again. */
final class EndpointHealth {
    private static final Duration FIRST_REST = Duration.ofMillis(250);
    private static final Duration LONGEST_REST = Duration.ofSeconds(8);

    /** Requests wait this out, so it is short enough for several tries within their time limit. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(2);

    private static final Duration LONGEST_RETRY_AFTER = Duration.ofHours(1);

    private final InstantSource clock;
    private int failures;
    private boolean healthy = true;
    private boolean limited;
    private Instant restUntil = Instant.MIN;
    private Instant silentUntil = Instant.MIN;

    EndpointHealth(InstantSource clock) {
        this.clock = clock;
    }

    synchronized boolean isHealthy() {
        return healthy;
    }

    /** How long the endpoint must be left alone, because it limited our rate or asked for a pause. */
    synchronized Duration silence() {
        Instant now = clock.instant();
        return now.isBefore(silentUntil) ? Duration.between(now, silentUntil) : Duration.ZERO;
    }

    /** Whether it is time to see if a failing endpoint is back. Says yes once for each rest. */
    synchronized boolean claimProbe() {
        if (healthy || clock.instant().isBefore(restUntil)) {
            return false;
        }
        restUntil = clock.instant().plus(LONGEST_REST);
        return true;
    }

    /** Records a fault, and says whether the endpoint was healthy until now. */
    synchronized boolean failed(RpcException refusal) {
        Instant now = clock.instant();
        // Requests that were in flight together fail together, and count once.
        if (healthy || !now.isBefore(restUntil)) {
            failures++;
        }
        Duration longest = refusal.fault == Fault.RATE ? LONGEST_SILENCE : LONGEST_REST;
        Duration rest = refusal.retryAfter.compareTo(Duration.ZERO) > 0
                ? Collections.min(List.of(refusal.retryAfter, LONGEST_RETRY_AFTER))
                : Collections.min(List.of(FIRST_REST.multipliedBy(1L << Math.min(failures - 1, 10)), longest));
        if ((refusal.fault == Fault.RATE || !refusal.retryAfter.isZero())
                && now.plus(rest).isAfter(silentUntil)) {
            silentUntil = now.plus(rest);
        }
        restUntil = Collections.max(List.of(now.plus(rest), silentUntil));
        boolean wasHealthy = healthy;
        healthy = false;
        limited = refusal.fault == Fault.RATE;
        return wasHealthy;
    }

    /** Some calls have got through a rate limit, so the next silence is a first one again. */
    synchronized void resetSilence() {
        if (limited && silence().isZero()) {
            failures = 0;
        }
    }

    /**
     * Records an answer, and says whether the endpoint has just come back. A probe does not reset the back-off, since
     * some providers answer {@code eth_chainId} while they fail everything else.
     */
    synchronized boolean answered(boolean probe) {
        if (!silence().isZero()) {
            return false;
        }
        if (!probe) {
            failures = 0;
        }
        boolean cameBack = !healthy;
        healthy = true;
        return cameBack;
    }
}
