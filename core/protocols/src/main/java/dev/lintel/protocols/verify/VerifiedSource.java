package dev.lintel.protocols.verify;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.CachePath;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.function.Function;

/**
 * Marks a source whose reader is on {@link VerifiedNode}s. It has a key of its own, so no page that was stored on a node's word is
 * ever found for it.
 */
public record VerifiedSource(Source source) implements Source {
    /** No protocol has this scheme. */
    private static final String PREFIX = "verified:";

    public VerifiedSource {
        if (!source.isFollowed()) {
            throw Verdict.cannotVerify("its chain is not an Ethereum chain");
        }
    }

    /** The source that has a key, given a way to find those that are not marked. */
    public static Optional<Source> ofKey(String key, Function<String, Optional<? extends Source>> plain) {
        return key.startsWith(PREFIX)
                ? plain.apply(key.substring(PREFIX.length())).map(VerifiedSource::new)
                : plain.apply(key).map(found -> found);
    }

    @Override
    public Site site() {
        return source.site();
    }

    @Override
    public SiteId id() {
        return source.id();
    }

    @Override
    public boolean isVerified() {
        return true;
    }

    @Override
    public boolean restsOnAName() {
        return source.restsOnAName();
    }

    @Override
    public Bytes withoutBlock(int status, Bytes piece) {
        return source.withoutBlock(status, piece);
    }

    @Override
    public String key() {
        return PREFIX + source.key();
    }

    @Override
    public CachePath path() {
        return source.path();
    }

    @Override
    public Uni<Resource> read(Snapshot snapshot) {
        return source.read(snapshot);
    }
}
