package dev.lintel.functions.cache;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a question, shared by everyone who asks soon after it was put. Age is counted by the wall clock from
 * when it was put, not answered, so an instance that was frozen in between does not take an old answer for a new one.
 */
final class SingleFlight<T> {
    /** An answer, and how long ago its question was put. */
    record Aged<T>(T value, Duration age) {}

    private record Asked<T>(Instant at, CompletableFuture<T> answer) {}

    private final InstantSource clock;
    private final Duration maxAge;
    private final Duration halfAge;
    private final Supplier<Uni<T>> question;
    private @Nullable Asked<T> pending;
    private volatile @Nullable Asked<T> answered;

    SingleFlight(InstantSource clock, Duration maxAge, Supplier<Uni<T>> question) {
        this.clock = clock;
        this.maxAge = maxAge;
        this.halfAge = maxAge.dividedBy(2);
        this.question = question;
    }

    Uni<Aged<T>> get() {
        Aged<T> known = atHand();
        return known != null ? Uni.createFrom().item(known) : fromPending();
    }

    /** The answer, if there is one that is young enough. Past half its age it is renewed on the side, so steady use never waits. */
    @Nullable
    Aged<T> atHand() {
        Instant now = clock.instant();
        Asked<T> last = answered;
        if (last == null || !isWithin(last, now, maxAge)) {
            return null;
        }
        if (!isWithin(last, now, halfAge)) {
            ask(now);
        }
        return new Aged<>(last.answer.join(), Duration.between(last.at, now));
    }

    /** Asks again on the side if the answer is in use, since it is said to have changed. A question that is open may be too early. */
    void renew() {
        Instant now = clock.instant();
        Asked<T> last = answered;
        if (last != null && isWithin(last, now, maxAge)) {
            synchronized (this) {
                pending = null;
            }
            ask(now);
        }
    }

    /** The last answer, whatever its age. */
    Optional<T> last() {
        return Optional.ofNullable(answered).map(asked -> asked.answer.join());
    }

    /** Shares only a question that is still open. */
    Uni<Aged<T>> fromPending() {
        Asked<T> asked = ask(clock.instant());
        return Uni.createFrom()
                .completionStage(asked.answer.copy())
                .map(value -> new Aged<>(value, Duration.between(asked.at, clock.instant())));
    }

    /** Takes an answer that came by another way, to a question put at the given time. */
    synchronized void offer(Instant askedAt, T value) {
        Asked<T> last = answered;
        if (last == null || !askedAt.isBefore(last.at) || last.at.isAfter(clock.instant())) {
            answered = new Asked<>(askedAt, CompletableFuture.completedFuture(value));
        }
    }

    private Asked<T> ask(Instant now) {
        Asked<T> mine = new Asked<>(now, new CompletableFuture<>());
        synchronized (this) {
            if (pending != null && !pending.answer.isDone() && isWithin(pending, now, maxAge)) {
                return pending;
            }
            pending = mine;
        }
        Uni.createFrom()
                .deferred(question::get)
                .invoke(value -> offer(now, value))
                .subscribe()
                .with(mine.answer::complete, mine.answer::completeExceptionally);
        return mine;
    }

    /** An answer from the future means that the clock was set back, and its age is unknown. */
    private static boolean isWithin(Asked<?> asked, Instant now, Duration limit) {
        return !now.isBefore(asked.at) && now.isBefore(asked.at.plus(limit));
    }
}
