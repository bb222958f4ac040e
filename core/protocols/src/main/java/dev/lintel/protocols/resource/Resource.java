package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import io.smallrye.mutiny.Multi;

/**
 * A site's answer. The body is as the site stores it, so it may have a {@code Content-Encoding}.
 *
 * @param blockNumber the block of the site's chain that it was read at, or -1 if the node names no blocks
 * @param typeIsInferred whether its {@code Content-Type} comes from the URL or from a default, and not from the site
 */
public record Resource(Site site, long blockNumber, int status, Headers headers, Chunk first, boolean typeIsInferred) {
    public Resource(Site site, long blockNumber, int status, Headers headers, Chunk first) {
        this(site, blockNumber, status, headers, first, false);
    }

    public Multi<Bytes> body() {
        return first.andRest().map(Chunk::bytes);
    }

    public Resource withFirst(Chunk chunk) {
        return new Resource(site, blockNumber, status, headers, chunk, typeIsInferred);
    }
}
