package dev.lintel.protocols.ranges;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Reuse;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** Reads a source through, and gives its {@link BodyIndex} in the place of its body. The index is small, so it is cached, cleared and audited as the page itself would be. A response that cannot be served in ranges gives an empty body. */
public record IndexedSource(Source whole, Reading reading) implements Source {
    /** No protocol has this scheme. */
    private static final String PREFIX = "index:";

    /** What is done about a body as it is read through. */
    public interface Reading {
        Reading NONE = new Reading() {};

        default Uni<Chunk> inTurn(Uni<Chunk> readingThrough) {
            return readingThrough;
        }

        /** Not called for a body that may not be stored. */
        default Uni<Void> keep(int number, Bytes hash, Bytes segment) {
            return Uni.createFrom().voidItem();
        }
    }

    /** The source that has a key, given a way to find those that are not indexes. */
    public static Optional<Source> ofKey(String key, Function<String, Optional<? extends Source>> plain) {
        return key.startsWith(PREFIX)
                ? plain.apply(key.substring(PREFIX.length())).map(found -> new IndexedSource(found, Reading.NONE))
                : plain.apply(key).map(found -> found);
    }

    /** The length of an encoded body is not that of what most clients would be sent. */
    public static boolean canIndex(Resource resource) {
        return resource.status() == 200 && ContentCoding.of(resource.headers()).isEmpty();
    }

    @Override
    public Site site() {
        return whole.site();
    }

    @Override
    public SiteId id() {
        return whole.id();
    }

    @Override
    public boolean isFollowed() {
        return whole.isFollowed();
    }

    @Override
    public boolean isVerified() {
        return whole.isVerified();
    }

    @Override
    public String key() {
        return PREFIX + whole.key();
    }

    @Override
    public CachePath path() {
        return whole.path();
    }

    @Override
    public Uni<Resource> read(Snapshot snapshot) {
        return whole.read(snapshot)
                .map(found -> new Resource(
                        found.site(),
                        found.blockNumber(),
                        found.status(),
                        found.headers().without("Content-Encoding"),
                        new Chunk(
                                Bytes.EMPTY,
                                found.first().reuse(),
                                Optional.of(found.first())
                                        .filter(any -> canIndex(found))
                                        .map(first ->
                                                reading.inTurn(Uni.createFrom().deferred(() -> readThrough(first)))))));
    }

    private Uni<Chunk> readThrough(Chunk first) {
        AtomicReference<Reuse> terms = new AtomicReference<>(first.reuse());
        AtomicLong size = new AtomicLong();
        return BodyIndex.segmentsOf(first.andRest()
                        .invoke(chunk -> terms.set(chunk.reuse()))
                        .map(Chunk::bytes))
                .onItem()
                .transformToUniAndConcatenate(segment -> {
                    int number = (int) (size.getAndAdd(segment.size()) / BodyIndex.SEGMENT);
                    Bytes hash = segment.sha256();
                    return requireNonNull(terms.get()).kind() == Reuse.Kind.NEVER
                            ? Uni.createFrom().item(hash)
                            : reading.keep(number, hash, segment).replaceWith(hash);
                })
                .collect()
                .asList()
                .map(hashes -> Chunk.last(new BodyIndex(size.get(), hashes).bytes(), requireNonNull(terms.get())));
    }
}
