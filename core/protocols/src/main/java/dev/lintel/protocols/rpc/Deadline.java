package dev.lintel.protocols.rpc;

import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Context;
import io.smallrye.mutiny.Uni;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The time that one operation has on one endpoint.
 *
 * <p>The operation is never cancelled, because a failure that crosses a cancellation has no one to go to. When its time is
 * up or its reader has gone, its requests are failed instead, and that failure ends here like any other.
 */
final class Deadline {
    private static final String KEY = "deadline";

    private final Duration limit;
    final Parties parties;
    private final boolean mayWait;
    private final long start = System.nanoTime();
    private final CompletableFuture<Void> over = new CompletableFuture<>();

    private Deadline(Duration limit, boolean mayWait, Parties parties) {
        this.parties = parties;
        this.limit = limit;
        this.mayWait = mayWait;
    }

    /**
     * Never fails: a failure comes as a result, whose cause is an {@link RpcException}.
     *
     * @param mayWait whether to sit out a rate limit, which is pointless while another endpoint could answer
     */
    static <T> Uni<AsyncResult<T>> run(Duration limit, boolean mayWait, Supplier<Uni<? extends T>> operation) {
        return Uni.createFrom().emitter(reader -> {
            Deadline deadline = new Deadline(limit, mayWait, Parties.in(reader.context()));
            ScheduledFuture<?> timer = Threads.TIMER.schedule(
                    () -> {
                        deadline.over.complete(null);
                        reader.complete(Future.failedFuture(deadline.timeout()));
                    },
                    limit.toMillis(),
                    TimeUnit.MILLISECONDS);
            reader.onTermination(() -> {
                timer.cancel(false);
                deadline.over.complete(null);
            });
            Context context = deadline.parties.context().put(KEY, deadline);
            Uni.createFrom()
                    .<T>deferred(operation)
                    .subscribe()
                    .with(
                            context,
                            value -> reader.complete(Future.succeededFuture(value)),
                            failure -> reader.complete(Future.failedFuture(RpcException.from(failure))));
        });
    }

    /** Gives a part of an operation the deadline that the operation runs under. */
    static <T> Uni<T> with(Function<Deadline, Uni<? extends T>> part) {
        return Uni.createFrom().context(context -> part.apply(context.get(KEY)));
    }

    /** Starts a request, unless the operation is over, and fails its promise if the operation ends first. */
    @SuppressWarnings("FutureReturnValueIgnored") // Failing a promise does not throw.
    <T> Uni<T> guard(Consumer<Promise<T>> request) {
        return Uni.createFrom().emitter(emitter -> {
            Promise<T> reply = Promise.promise();
            reply.future().onSuccess(emitter::complete).onFailure(emitter::fail);
            over.thenRun(() -> {
                if (!reply.future().isComplete()) {
                    reply.tryFail(timeout());
                }
            });
            if (!over.isDone()) {
                request.accept(reply);
            }
        });
    }

    /** For how long a request may still wait for its turn. A twentieth of the time is kept for the answer. */
    Duration longestWait() {
        Duration left = limit.minus(limit.dividedBy(20)).minusNanos(System.nanoTime() - start);
        return mayWait && !over.isDone() && !left.isNegative() ? left : Duration.ZERO;
    }

    void requireTime() {
        if (over.isDone()) {
            throw timeout();
        }
    }

    private RpcException timeout() {
        return Fault.TIMEOUT.because("did not answer within " + limit.toMillis() + " ms");
    }
}
