package dev.lintel.store.cache;

/**
 * A point in the history of a chain's invalidations. While it stays the same, no page has been cleared.
 *
 * @param epoch random; a new one disowns every page
 * @param tick grows with each invalidation and reorg
 */
public record Version(String epoch, long tick) {}
