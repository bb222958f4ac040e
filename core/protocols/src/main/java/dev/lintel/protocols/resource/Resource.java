package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import io.smallrye.mutiny.Multi;

/**
 * A site's answer. The body is as the site stores it, so it may have a {@code Content-Encoding}.
 *
 * @param blockNumber the block of the site's chain that it was read at, or -1 if the node names no blocks
 */
public record Resource(Site site, long blockNumber, int status, Headers headers, Chunk first) {
    public Multi<Bytes> body() {
        return first.andRest().map(Chunk::bytes);
    }

    public Resource withFirst(Chunk chunk) {
        return new Resource(site, blockNumber, status, headers, chunk);
    }
}
