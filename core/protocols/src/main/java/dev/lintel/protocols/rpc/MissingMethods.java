package dev.lintel.protocols.rpc;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The methods that an endpoint has said it lacks. It may have been one node behind a balancer, so each is tried again, ever less often. */
final class MissingMethods {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(2);

    private record Absence(RpcException refusal, Duration pause, Instant until) {}

    private final InstantSource clock;
    private final Map<String, Absence> absences = new ConcurrentHashMap<>();

    MissingMethods(InstantSource clock) {
        this.clock = clock;
    }

    /** What the endpoint said of a method, unless it is time to ask again. */
    Optional<RpcException> refusalOf(String method) {
        return Optional.ofNullable(absences.get(method))
                .filter(absence -> clock.instant().isBefore(absence.until))
                .map(Absence::refusal);
    }

    void refused(String method, RpcException refusal) {
        Instant now = clock.instant();
        absences.merge(method, new Absence(refusal, FIRST_PAUSE, now.plus(FIRST_PAUSE)), (old, first) -> {
            Duration pause = Collections.min(List.of(old.pause.multipliedBy(2), LONGEST_PAUSE));
            return now.isBefore(old.until) ? old : new Absence(refusal, pause, now.plus(pause));
        });
    }

    void answered(String method) {
        absences.remove(method);
    }
}
