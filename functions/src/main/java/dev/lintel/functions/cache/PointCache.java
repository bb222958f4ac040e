package dev.lintel.functions.cache;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.Shelf;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Data points, kept for ever by address in memory and in Redis, whichever files and sites share them. */
public final class PointCache {
    private final Immutables kept;
    private final Map<PageKey, CompletableFuture<Bytes>> coming = new ConcurrentHashMap<>();

    public PointCache(PageStore store, MemoryTier memory) {
        this.kept = new Immutables(store, memory);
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
                    .transformToUniAndMerge(address -> kept.get(keyOf(storage, address), inMemory)
                            .invoke(page -> page.ifPresent(it -> found.put(address, it.body()))))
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
                        return Parties.with(parties -> fetchOnce(storage, missing, fetch, inMemory, parties));
                    })
                    .map(fetched -> addresses.stream()
                            .map(address -> requireNonNull(found.getOrDefault(address, fetched.get(address))))
                            .toList());
        };
    }

    /** Fetches the points that no other request is fetching, and waits for the rest. */
    private Uni<Map<Bytes, Bytes>> fetchOnce(
            Site storage,
            List<Bytes> missing,
            Function<List<Bytes>, Uni<List<Bytes>>> fetch,
            BooleanSupplier inMemory,
            Parties parties) {
        Map<Bytes, CompletableFuture<Bytes>> awaited = new HashMap<>();
        Map<Bytes, CompletableFuture<Bytes>> mine = new LinkedHashMap<>();
        for (Bytes address : missing) {
            PageKey key = keyOf(storage, address);
            // Another request may have finished with it since it was looked up.
            awaited.put(
                    address,
                    kept.inMemory(key)
                            .map(page -> CompletableFuture.completedFuture(page.body()))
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
                            parties.context(),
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
        return kept.put(
                key,
                new Page(0, 200, Headers.NONE, data, data.size(), key.resource()),
                Freshness.KEEP_CONTENT_ADDRESSED,
                inMemory.getAsBoolean());
    }

    private static PageKey keyOf(Site storage, Bytes address) {
        return new PageKey(storage, "esp:" + address);
    }
}
