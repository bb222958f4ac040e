package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.ranges.BodyIndex;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Range;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** A body that is put together from its segments. From the first that is missing, it is read from its site again.
 *
 * @param again gives the whole body anew
 * @param replaceIndex reads a new index into the cache. Empty for a body that may not be stored
 */
record IndexedBody(SiteId site, BodyIndex index, Segments segments, Multi<Bytes> again, Optional<Uni<?>> replaceIndex)
        implements Content {
    private static final class Missing extends RuntimeException {
        private static final long serialVersionUID = 1;
        private final int number;

        Missing(int number) {
            super(null, null, false, false);
            this.number = number;
        }
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(index.size());
    }

    @Override
    public Multi<Bytes> all() {
        return between(0, index.hashes().size());
    }

    @Override
    public Multi<Bytes> range(Range bytes) {
        int first = (int) (bytes.first() / BodyIndex.SEGMENT);
        long start = (long) first * BodyIndex.SEGMENT;
        return new Range(bytes.first() - start, bytes.last() - start)
                .of(between(first, (int) (bytes.last() / BodyIndex.SEGMENT) + 1));
    }

    private Multi<Bytes> between(int first, int end) {
        return Multi.createFrom()
                .items(() -> IntStream.range(first, end).boxed())
                .onItem()
                .transformToUniAndConcatenate(
                        number -> segments.get(site, index.hashes().get(number))
                                .map(found -> found.orElseThrow(() -> new Missing(number))))
                .onFailure(Missing.class)
                .recoverWithMulti(missing -> readAgain(((Missing) missing).number, end));
    }

    /** Each segment must have the hash that the index has, or the response would be torn. */
    private Multi<Bytes> readAgain(int first, int end) {
        AtomicInteger read = new AtomicInteger();
        return BodyIndex.segmentsOf(again)
                .select()
                .first(end)
                .call(segment -> {
                    int number = read.getAndIncrement();
                    Bytes hash = index.hashes().get(number);
                    if (!segment.sha256().equals(hash)) {
                        return changed();
                    }
                    return replaceIndex.isPresent()
                            ? segments.put(site, number, hash, segment)
                            : Uni.createFrom().voidItem();
                })
                .skip()
                .first(first)
                .onCompletion()
                .call(() -> read.get() < end ? changed() : Uni.createFrom().voidItem());
    }

    private Uni<Void> changed() {
        return replaceIndex
                .orElse(Uni.createFrom().voidItem())
                .chain(() -> Uni.createFrom()
                        .failure(Problem.UNAVAILABLE.because(
                                "The file changed while a part of it was being read.", Duration.ofSeconds(1))));
    }
}
