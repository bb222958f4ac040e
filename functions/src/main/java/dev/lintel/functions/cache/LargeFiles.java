package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.ranges.BodyIndex;
import dev.lintel.protocols.ranges.IndexedSource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Answers a request for a range. A range needs its body's length, so a body that cannot be held is read through once, and indexed. */
public final class LargeFiles {
    /** After this the reader gets the whole body as a stream. The reading goes on, for its next request. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

    private final PageCache cache;
    private final Segments segments;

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
        Supplier<Uni<Answer>> usual = () -> get.page(source, reader);
        if (cache.freshInMemory(PageKey.of(source)) != null) {
            return usual.get();
        }
        Multi<Bytes> again = Uni.createFrom()
                .deferred(() -> {
                    onMiss.run();
                    return cache.get(
                            source, new PageCache.Reader(reader.admit(), any -> false, reader.beforeLargeBody()));
                })
                .onItem()
                .transformToMulti(LargeFiles::bodyOf);
        IndexedSource indexed = segments.indexOf(source);
        Function<Supplier<Uni<Answer>>, Uni<Answer>> byIndexOr =
                otherwise -> get.page(indexed, new PageCache.Reader(reader.admit(), any -> true, PageStore.ANY_SIZE))
                        .map(answer -> open(source, answer, again))
                        .ifNoItem()
                        .after(LONGEST_WAIT)
                        .on(Threads.TIMER)
                        .recoverWithItem(Optional.empty())
                        .chain(found -> found.map(answer -> Uni.createFrom().item(answer))
                                .orElseGet(otherwise));
        return cache.hasSeen(indexed)
                .chain(large -> large
                        ? byIndexOr.apply(usual)
                        : usual.get()
                                .chain(answer -> answer instanceof Answer.Streamed streamed
                                                && IndexedSource.canIndex(streamed.resource())
                                        ? byIndexOr.apply(() -> Uni.createFrom().item(answer))
                                        : Uni.createFrom().item(answer)));
    }

    /** Empty if the page has no index, or there was no room to gather one. */
    private Optional<Answer> open(Source source, Answer answer, Multi<Bytes> again) {
        return answer instanceof Answer.Whole whole && !whole.page().body().isEmpty()
                ? Optional.of(new Answer.Indexed(
                        whole,
                        new IndexedBody(
                                source.id(),
                                BodyIndex.of(whole.page().body()),
                                segments,
                                again,
                                whole.reuse().kind() != Reuse.Kind.NEVER)))
                : Optional.empty();
    }

    private static Multi<Bytes> bodyOf(Answer answer) {
        return answer instanceof Answer.Streamed streamed
                ? streamed.resource().body()
                : Multi.createFrom().item(((Answer.Whole) answer).page().body());
    }
}
