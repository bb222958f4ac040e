package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Lookup;
import java.util.Optional;

/**
 * The block that a fill reads at, and what led to it.
 *
 * @param lookup the miss; empty if Redis is unavailable
 * @param applied whether the block is the applied head
 * @param reload whether the reader asked for the present state, whatever the cache has
 */
record ReadPoint(BlockRef block, Optional<Lookup> lookup, boolean applied, boolean reload) {
    /** The stored page that the fill would replace, unless something has cleared it. */
    Optional<Entry> before() {
        return lookup.flatMap(Freshness::uncleared);
    }
}
