package dev.lintel.store.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.reuse.Reuse;
import java.time.Instant;

/**
 * A page with the circumstances of its reading.
 *
 * @param reuse the site's terms, with the page's own path among the dependencies
 * @param version the chain's version when the read began, so that anything cleared since then counts against it
 * @param block the head that it was read under
 * @param readAt when the read began, by Redis's clock
 */
public record Entry(Page page, Reuse reuse, Version version, BlockRef block, Instant readAt) {
    Entry withPage(Page same) {
        return new Entry(same, reuse, version, block, readAt);
    }
}
