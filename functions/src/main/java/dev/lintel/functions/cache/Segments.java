package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.ranges.BodyIndex;
import dev.lintel.protocols.ranges.IndexedSource;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.runtime.Gate;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;

/** The segments of large bodies, kept in Redis under their hashes. They would only pass through the memory tier. */
public final class Segments {
    /** For as long as someone may go on watching. One that has gone is read again. */
    private static final Duration KEEP = Duration.ofHours(1);

    private static final Duration LONGEST_READING = Duration.ofMinutes(10);

    private final Immutables kept;
    private final long maxFile;
    private final Gate readings = new Gate(
            8,
            64,
            Duration.ofSeconds(30),
            why -> Problem.OVERLOADED.because("Too many large files are being read at once.", Duration.ofSeconds(5)));

    /** Of one body, no more than the first {@code maxFile} bytes are kept, so that it cannot push all else out. */
    public Segments(PageStore store, MemoryTier memory, long maxFile) {
        this.kept = new Immutables(store, memory);
        this.maxFile = maxFile;
    }

    IndexedSource indexOf(Source source) {
        return new IndexedSource(source, new IndexedSource.Reading() {
            @Override
            public Uni<Chunk> inTurn(Uni<Chunk> readingThrough) {
                return readings.run(() -> Threads.within(
                        LONGEST_READING,
                        readingThrough,
                        () -> Problem.NODE_TIMEOUT.because(
                                "The file took more than " + LONGEST_READING.toMinutes() + " minutes to read.")));
            }

            @Override
            public Uni<Void> keep(int number, Bytes hash, Bytes segment) {
                return put(source.id(), number, hash, segment);
            }
        });
    }

    Uni<Optional<Bytes>> get(SiteId site, Bytes hash) {
        return kept.get(keyOf(site, hash), () -> false).map(found -> found.map(Page::body));
    }

    Uni<Void> put(SiteId site, int number, Bytes hash, Bytes segment) {
        return (long) number * BodyIndex.SEGMENT >= maxFile
                ? Uni.createFrom().voidItem()
                : kept.put(
                        keyOf(site, hash),
                        new Page(0, 200, Headers.NONE, segment, segment.size(), hash.hex()),
                        KEEP,
                        false);
    }

    private static PageKey keyOf(SiteId site, Bytes hash) {
        return new PageKey(site, "segment:" + hash);
    }
}
