package dev.lintel.functions.cache;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.Shelf;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.Version;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Data points, kept for ever by address in memory and in Redis, whichever files and sites share them. */
public final class PointCache {
    private static final Reuse FOREVER = Reuse.of(Reuse.Kind.FOREVER);

    /** No version bears on what is named by its hash. */
    private static final Version ANY_VERSION = new Version("", 0);

    private final PageStore store;
    private final MemoryTier memory;
    private final CacheRules rules;
    private final Map<PageKey, CompletableFuture<Bytes>> coming = new ConcurrentHashMap<>();

    public PointCache(PageStore store, MemoryTier memory, CacheRules rules) {
        this.store = store;
        this.memory = memory;
        this.rules = rules;
    }

    /**
     * The shelf for one request.
     *
     * @param inMemory whether points may enter the memory tier. Those of a large file would only pass through it
     * @param beforeFetching runs when the chain has to be asked, and refuses that by throwing
     */
    public Shelf shelf(BooleanSupplier inMemory, Runnable beforeFetching) {
        return (storage, addresses, fetch) -> {
            Map<Bytes, Bytes> found = new ConcurrentHashMap<>();
            return Multi.createFrom()
                    .items(addresses.stream().distinct())
                    .onItem()
                    .transformToUniAndMerge(address -> lookUp(keyOf(storage, address), inMemory)
                            .invoke(data -> data.ifPresent(it -> found.put(address, it))))
                    .collect()
                    .last()
                    .chain(() -> {
                        List<Bytes> missing = addresses.stream()
                                .filter(address -> !found.containsKey(address))
                                .distinct()
                                .toList();
                        if (!missing.isEmpty()) {
                            beforeFetching.run();
                        }
                        return fetchOnce(storage, missing, fetch, inMemory);
                    })
                    .map(fetched -> addresses.stream()
                            .map(address -> requireNonNull(found.getOrDefault(address, fetched.get(address))))
                            .toList());
        };
    }

    private Uni<Optional<Bytes>> lookUp(PageKey key, BooleanSupplier inMemory) {
        Optional<MemoryTier.Held> held = memory.get(key);
        Uni<Optional<Entry>> entry = held.isPresent()
                ? Uni.createFrom().item(Optional.of(held.get().entry()))
                : store.lookup(key, Optional.empty())
                        .map(PageStore.Lookup::entry)
                        .invoke(stored -> stored.filter(it -> inMemory.getAsBoolean())
                                .ifPresent(it -> memory.put(key, it, ANY_VERSION)))
                        .onFailure(LintelException.of(Problem.UNAVAILABLE))
                        .recoverWithItem(Optional.empty());
        return entry.map(found -> found.map(it -> it.page().body()));
    }

    /** Fetches the points that no other request is fetching, and waits for the rest. */
    private Uni<Map<Bytes, Bytes>> fetchOnce(
            Site storage,
            List<Bytes> missing,
            Function<List<Bytes>, Uni<List<Bytes>>> fetch,
            BooleanSupplier inMemory) {
        Map<Bytes, CompletableFuture<Bytes>> awaited = new HashMap<>();
        Map<Bytes, CompletableFuture<Bytes>> mine = new LinkedHashMap<>();
        for (Bytes address : missing) {
            PageKey key = keyOf(storage, address);
            // Another request may have finished with it since it was looked up.
            awaited.put(
                    address,
                    memory.get(key)
                            .map(held -> CompletableFuture.completedFuture(
                                    held.entry().page().body()))
                            .orElseGet(() -> coming.computeIfAbsent(
                                    key, absent -> mine.computeIfAbsent(address, it -> new CompletableFuture<>()))));
        }
        if (!mine.isEmpty()) {
            List<Bytes> addresses = List.copyOf(mine.keySet());
            Uni.createFrom()
                    .deferred(() -> fetch.apply(addresses))
                    .call(data -> Multi.createFrom()
                            .range(0, data.size())
                            .onItem()
                            .transformToUniAndMerge(i -> keep(keyOf(storage, addresses.get(i)), data.get(i), inMemory))
                            .collect()
                            .last())
                    .onTermination()
                    .invoke(() -> addresses.forEach(address -> coming.remove(keyOf(storage, address))))
                    .subscribe()
                    .with(
                            data -> IntStream.range(0, data.size())
                                    .forEach(i -> requireNonNull(mine.get(addresses.get(i)))
                                            .complete(data.get(i))),
                            failure -> mine.values().forEach(waiting -> waiting.completeExceptionally(failure)));
        }
        return Uni.createFrom()
                .completionStage(CompletableFuture.allOf(awaited.values().toArray(CompletableFuture[]::new)))
                .map(all -> awaited.entrySet().stream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, point -> point.getValue().join())));
    }

    private Uni<Void> keep(PageKey key, Bytes data, BooleanSupplier inMemory) {
        Entry entry = new Entry(
                new Page(key.site(), 0, 200, Headers.NONE, data, data.size(), key.resource()),
                FOREVER,
                ANY_VERSION,
                BlockRef.NONE,
                Instant.EPOCH);
        if (inMemory.getAsBoolean()) {
            memory.put(key, entry, ANY_VERSION);
        }
        return store.put(key, entry, rules.keepFor(entry))
                .replaceWithVoid()
                .onFailure(LintelException.of(Problem.UNAVAILABLE))
                .recoverWithNull();
    }

    private static PageKey keyOf(Site storage, Bytes address) {
        return new PageKey(storage, "esp:" + address);
    }
}
