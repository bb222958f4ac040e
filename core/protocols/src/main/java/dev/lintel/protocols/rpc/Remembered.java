package dev.lintel.protocols.rpc;

import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A fact that is asked for once and shared. It is asked for again after a failure, or once it has been forgotten. */
final class Remembered<T> {
    /** The question outlives any one caller, so it needs a bound of its own. */
    private static final Duration PATIENCE = Duration.ofSeconds(15);

    private @Nullable CompletableFuture<T> answer;

    Uni<T> get(Supplier<Uni<T>> question) {
        return Uni.createFrom().completionStage(() -> current(question).copy());
    }

    synchronized void forget() {
        answer = null;
    }

    private synchronized CompletableFuture<T> current(Supplier<Uni<T>> question) {
        if (answer == null || answer.isCompletedExceptionally()) {
            CompletableFuture<T> asked = new CompletableFuture<>();
            answer = asked;
            Deadline.<T>run(PATIENCE, question::get).subscribe().with(outcome -> {
                if (outcome.succeeded()) {
                    asked.complete(outcome.result());
                } else {
                    asked.completeExceptionally(outcome.cause());
                }
            });
        }
        return answer;
    }
}
