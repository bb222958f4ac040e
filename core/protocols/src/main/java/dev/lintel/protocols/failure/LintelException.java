package dev.lintel.protocols.failure;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An expected failure. Its message is one line that can be shown to whoever made the request. */
public final class LintelException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Problem problem;
    private final @Nullable Duration retryAfter;

    LintelException(Problem problem, String detail, @Nullable Duration retryAfter) {
        super(detail, null, false, false);
        this.problem = problem;
        this.retryAfter = retryAfter;
    }

    public static Predicate<Throwable> of(Problem problem) {
        return failure -> failure instanceof LintelException known && known.problem == problem;
    }

    /** Whether a failure is that of a node or another server, and not of the request or the contract. */
    public static boolean isOutage(Throwable failure) {
        return failure instanceof LintelException known && known.problem.status() >= 500;
    }

    public Problem problem() {
        return problem;
    }

    public String detail() {
        return requireNonNull(getMessage());
    }

    public Optional<Duration> retryAfter() {
        return Optional.ofNullable(retryAfter);
    }
}
