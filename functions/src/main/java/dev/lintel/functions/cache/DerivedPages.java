package dev.lintel.functions.cache;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/** Pages that are worked out from other pages. A key names all that went into one, so it never goes stale. */
public final class DerivedPages {
    /** Stored to say that there was nothing to work out. It is known by its status. */
    private static final Page NOTHING = new Page(0, 0, Headers.NONE, Bytes.EMPTY, 0, "nothing");

    private final Immutables kept;
    private final Duration keepFor;
    private final AsyncCache<PageKey, Page> underWay =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofNanos(1)).buildAsync();

    public DerivedPages(PageStore store, MemoryTier memory, Freshness freshness) {
        this.kept = new Immutables(store, memory);
        this.keepFor = freshness.maxAge();
    }

    public Uni<Optional<Page>> get(PageKey key, Supplier<Uni<Optional<Page>>> work) {
        return kept.inMemory(key)
                .map(page -> Uni.createFrom().item(page))
                .orElseGet(() -> SharedAnswers.get(
                        underWay,
                        key,
                        () -> kept.get(key, () -> true)
                                .chain(found -> found.map(
                                                page -> Uni.createFrom().item(page))
                                        .orElseGet(() -> work.get()
                                                .map(made -> made.orElse(NOTHING))
                                                .call(page -> kept.put(key, page, keepFor, true))))))
                .map(page -> Optional.of(page).filter(it -> it.status() != NOTHING.status()));
    }
}
