package dev.lintel.protocols.rpc;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A fact that is asked for once and shared. It is asked for again after a failure, or once it has been forgotten. */
final class Remembered<T> {
    /** The question outlives any one caller, so it needs a bound of its own. */
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    /** By whether the question sits out a rate limit, since a caller with another endpoint to try must not. */
    private final Map<Boolean, CompletableFuture<T>> asked = new HashMap<>();

    private volatile @Nullable T known;

    Uni<T> get(Supplier<Uni<T>> question) {
        return Deadline.with(deadline -> {
            T answer = known;
            return answer != null
                    ? Uni.createFrom().item(answer)
                    : Uni.createFrom()
                            .completionStage(
                                    ask(question, !deadline.longestWait().isZero())
                                            .copy());
        });
    }

    void forget() {
        known = null;
    }

    private synchronized CompletableFuture<T> ask(Supplier<Uni<T>> question, boolean mayWait) {
        CompletableFuture<T> open = asked.get(mayWait);
        if (open != null && !open.isDone()) {
            return open;
        }
        CompletableFuture<T> answer = new CompletableFuture<>();
        asked.put(mayWait, answer);
        Deadline.<T>run(PATIENCE, mayWait, question::get).subscribe().with(outcome -> {
            if (outcome.succeeded()) {
                known = outcome.result();
                answer.complete(outcome.result());
            } else {
                answer.completeExceptionally(outcome.cause());
            }
        });
        return answer;
    }
}
