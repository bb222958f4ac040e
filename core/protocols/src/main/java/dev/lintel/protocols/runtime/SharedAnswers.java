package dev.lintel.protocols.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.AsyncCache;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Lets callers with the same question share one answer, through a cache that decides how long it is kept. */
public final class SharedAnswers {
    private SharedAnswers() {}

    public static <K, V> Uni<V> get(AsyncCache<K, V> cache, K key, Supplier<Uni<? extends V>> ask) {
        return Parties.<V>with(parties -> Uni.createFrom().completionStage(() -> {
                    CompletableFuture<V> mine = new CompletableFuture<>();
                    CompletableFuture<V> theirs = cache.getIfPresent(key);
                    if (theirs == null) {
                        theirs = cache.asMap().putIfAbsent(key, mine);
                    }
                    if (theirs == null) {
                        Uni.createFrom()
                                .<V>deferred(ask)
                                .subscribe()
                                .with(
                                        parties.context(),
                                        mine::complete,
                                        failure -> mine.completeExceptionally(new Unlogged(failure)));
                    }
                    return requireNonNullElse(theirs, mine).copy();
                }))
                .onFailure(Unlogged.class)
                .transform(wrapper -> requireNonNull(wrapper.getCause()));
    }

    /** Caffeine logs every failed load but a cancelled one, and an unknown name is no news for the operator. */
    private static final class Unlogged extends CancellationException {
        private static final long serialVersionUID = 1;

        Unlogged(Throwable cause) {
            initCause(cause);
        }
    }
}
