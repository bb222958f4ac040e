package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/**
 * Takes a protocol's URLs to the sources that can be read.
 *
 * @param <U> the protocol's type of URL. Its {@code toString} is the URL's usual spelling
 */
public interface SiteReader<U, S extends Source> {
    /** A whole body as the site stores it, with the headers that describe it. */
    record Body(Headers headers, Multi<Bytes> bytes) {}

    /** Throws {@code Problem.BAD_URL} for parts that the protocol does not allow. */
    U urlOf(UrlParts parts);

    /** {@code admit} runs if a name has to be looked up on chain, and refuses that by throwing. */
    Uni<S> locate(U url, Runnable admit);

    /** For a URL that leads to no contract: where its name says that its content is, as an {@code ipfs://} or such URL. */
    default Uni<Optional<String>> storedElsewhere(U url, Runnable admit) {
        return Uni.createFrom().item(Optional.empty());
    }

    /** Makes the next {@link #locate} look the URL's name up again. */
    default void forget(U url) {}

    /** Where the URL's name led when it could last be resolved. */
    default Optional<S> lastKnown(U url) {
        return Optional.empty();
    }

    /** The source that has this {@link Source#key}. With it a cached page can be audited, and without it events alone are trusted. */
    default Optional<S> sourceOf(Site site, String key) {
        return Optional.empty();
    }

    /** How a source would be read, without reading it. The record's components become members of {@code /v1/inspect}. */
    Uni<? extends Record> inspect(S source, Snapshot snapshot);

    /** The body that a resource stands for, which is its own unless it only describes one. */
    default Body bodyOf(Resource resource) {
        ContentCoding.of(resource.headers()).ifPresent(ContentCoding::requireErc7618);
        return new Body(resource.headers(), resource.body());
    }
}
