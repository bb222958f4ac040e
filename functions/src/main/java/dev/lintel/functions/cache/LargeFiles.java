package dev.lintel.functions.cache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.ranges.BodyIndex;
import dev.lintel.protocols.ranges.IndexedSource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Answers a request for a range. A range needs its body's length, so a body that cannot be held is read through once, and indexed. */
public final class LargeFiles {
    /** After this the reader gets the whole body as a stream. The reading goes on, for its next request. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

    private final PageCache cache;
    private final Segments segments;
    private final AsyncCache<PageKey, Answer> underWay =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofNanos(1)).buildAsync();

    /** How one request gets a page: from the cache, or by a reload. */
    public interface Get {
        Uni<Answer> page(Source source, PageCache.Reader reader);
    }

    public LargeFiles(PageCache cache, Segments segments) {
        this.cache = cache;
        this.segments = segments;
    }

    /** {@code onMiss} runs if a segment has to come from the site after all. */
    public Uni<Answer> get(Source source, PageCache.Reader reader, Get get, Runnable onMiss) {
        Supplier<Uni<? extends Answer>> usual = () -> get.page(source, reader);
        if (cache.freshInMemory(PageKey.of(source)) != null) {
            return get.page(source, reader);
        }
        IndexedSource indexed = segments.indexOf(source);
        PageCache.Reader patient = new PageCache.Reader(reader.admit(), any -> true, PageStore.ANY_SIZE);
        Uni<Answer> byIndex = afterOthers(indexed, () -> get.page(indexed, patient))
                .<Answer>map(answer -> answer instanceof Answer.Whole whole
                                && !whole.page().body().isEmpty()
                        ? open(indexed, whole, patient, onMiss)
                        : null)
                .ifNoItem()
                .after(LONGEST_WAIT)
                .on(Threads.TIMER)
                .recoverWithItem(() -> null)
                .onItem()
                .ifNull()
                .switchTo(usual);
        return cache.hasSeen(indexed)
                .chain(large -> large || underWay.getIfPresent(PageKey.of(indexed)) != null
                        ? byIndex
                        : usual.get()
                                .chain(answer -> answer instanceof Answer.Streamed streamed
                                                && IndexedSource.canIndex(streamed.resource())
                                        ? byIndex
                                        : Uni.createFrom().item(answer)));
    }

    /** A reading can outlast many blocks. One who comes later waits for it and then asks the cache, since it may be stale by then. */
    private Uni<Answer> afterOthers(IndexedSource indexed, Supplier<Uni<Answer>> get) {
        AtomicBoolean first = new AtomicBoolean();
        return SharedAnswers.get(underWay, PageKey.of(indexed), () -> {
                    first.set(true);
                    return get.get();
                })
                .onItemOrFailure()
                .transformToUni((answer, failure) -> !first.get()
                        ? get.get()
                        : failure == null
                                ? Uni.createFrom().item(answer)
                                : Uni.createFrom().failure(failure));
    }

    private Answer open(IndexedSource indexed, Answer.Whole index, PageCache.Reader patient, Runnable onMiss) {
        AtomicReference<LongSupplier> held = new AtomicReference<>(() -> 0);
        Multi<Bytes> again = Uni.createFrom()
                .deferred(() -> {
                    onMiss.run();
                    return cache.get(
                            indexed.whole(), new PageCache.Reader(patient.admit(), any -> false, PageStore.ANY_SIZE));
                })
                .onItem()
                .transformToMulti(answer -> {
                    if (answer instanceof Answer.Streamed streamed) {
                        held.set(streamed.held());
                        return streamed.resource().body();
                    }
                    return Multi.createFrom()
                            .item(((Answer.Whole) answer).page().body());
                });
        Optional<Uni<?>> replaceIndex = index.reuse().kind() == Reuse.Kind.NEVER
                ? Optional.empty()
                : Optional.of(Uni.createFrom()
                        .deferred(() -> afterOthers(indexed, () -> cache.reload(indexed, patient))));
        return new Answer.Indexed(
                index,
                new IndexedBody(indexed.id(), BodyIndex.of(index.page().body()), segments, again, replaceIndex),
                () -> requireNonNull(held.get()).getAsLong());
    }
}
