package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.Version;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Pages whose key is a hash of what they are, in memory and in Redis. No version or block bears on them. */
record Immutables(PageStore store, MemoryTier memory) {
    private static final Reuse FOREVER = Reuse.of(Reuse.Kind.FOREVER);
    private static final Version ANY_VERSION = new Version("", 0);

    Optional<Page> inMemory(PageKey key) {
        return memory.get(key).map(held -> held.entry().page());
    }

    /** {@code toMemory} says whether a page from Redis may enter the memory tier. */
    Uni<Optional<Page>> get(PageKey key, BooleanSupplier toMemory) {
        Optional<Page> held = inMemory(key);
        return held.isPresent()
                ? Uni.createFrom().item(held)
                : store.lookup(key, Optional.empty())
                        .map(Freshness::uncleared)
                        .invoke(stored -> stored.filter(it -> toMemory.getAsBoolean())
                                .ifPresent(it -> memory.put(key, it, ANY_VERSION)))
                        .map(stored -> stored.map(Entry::page))
                        .onFailure(Scripts.FAILURE)
                        .recoverWithItem(Optional.empty());
    }

    Uni<Void> put(PageKey key, Page page, Duration keepFor, boolean toMemory) {
        Entry entry = new Entry(page, FOREVER, ANY_VERSION, BlockRef.NONE, Instant.EPOCH);
        if (toMemory) {
            memory.put(key, entry, ANY_VERSION);
        }
        return store.put(key, entry, keepFor)
                .replaceWithVoid()
                .onFailure(Scripts.FAILURE)
                .recoverWithNull();
    }
}
