package dev.lintel.protocols.rpc;

import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.Supplier;

/** Lets requests go to one endpoint: within the cap on concurrency, and at the pace that the provider allows. */
final class Throttle {
    private final EndpointHealth health;
    private final EndpointEvents events;
    private final Duration timeout;
    private final Gate gate;
    private final FairShare waiting;
    private final Pace pace = new Pace(InstantSource.system());

    Throttle(RpcLimits limits, EndpointHealth health, EndpointEvents events) {
        this.health = health;
        this.events = events;
        this.timeout = limits.timeout();
        // The wait is well within the time limit, so that our own queue is not taken for an endpoint that hangs.
        this.gate = new Gate(limits.concurrency(), limits.queue(), timeout.dividedBy(4), Fault.QUEUE_FULL::because);
        this.waiting = new FairShare(limits.queue());
    }

    boolean isPaced() {
        return pace.isOn();
    }

    int largestBatch() {
        return pace.largestBatch();
    }

    /**
     * Sends at the next turn, and gives false if the provider limited the rate and the deadline allows another try. Once it
     * has taken nothing for a whole time limit, as when a day's quota is spent, there is no other try.
     */
    Uni<Boolean> send(int calls, Deadline deadline, Supplier<Uni<?>> exchange) {
        return turn(calls, deadline)
                .chain(turn -> gate.run(() -> {
                            deadline.requireTime();
                            if (!pace.holds(turn) || !health.silence().isZero()) {
                                throw limited();
                            }
                            pace.sent(calls);
                            return exchange.get();
                        })
                        .replaceWith(true)
                        .onFailure(RpcException.of(Fault.RATE)
                                .and(refusal -> !deadline.longestWait().isZero()
                                        && pace.refusingFor().compareTo(timeout) < 0))
                        .recoverWithItem(false));
    }

    /** The provider has answered some calls with something other than a rate limit. */
    void taken() {
        pace.taken();
        health.resetSilence();
    }

    void refused(int calls, RpcException refusal) {
        if (health.failed(refusal)) {
            events.failed(refusal.what);
        }
        pace.refused(calls, health.silence());
    }

    private Uni<Pace.Turn> turn(int calls, Deadline deadline) {
        Duration silence = health.silence();
        if (!silence.isZero()) {
            return pause(silence, deadline).chain(() -> turn(calls, deadline));
        }
        return pace.reserve(calls, deadline.longestWait())
                .map(turn -> turn.after().isZero()
                        ? Uni.createFrom().item(turn)
                        : pause(turn.after(), deadline).replaceWith(turn))
                .orElseGet(() -> Uni.createFrom().failure(limited()));
    }

    private Uni<Void> pause(Duration length, Deadline deadline) {
        return length.compareTo(deadline.longestWait()) > 0
                ? Uni.createFrom().failure(limited())
                : waiting.holding(1, Throttle::limited, () -> Threads.pause(length.plusMillis(1)));
    }

    static RpcException limited() {
        return Fault.RATE.because("is limiting the rate of requests");
    }
}
