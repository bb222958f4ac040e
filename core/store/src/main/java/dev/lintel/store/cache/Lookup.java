package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.reuse.PathPattern;
import java.util.List;
import java.util.Optional;

/**
 * What Redis knows of a page. {@link Freshness} says what that means.
 *
 * @param generation changes when the site is cleared as a whole, and on a reorg or a new epoch
 * @param stored the entry, unless a reorg, an epoch or the clearing of one of its paths has ended it
 * @param wildcards those that were cleared since it was read, on the contracts that it depends on. They are matched in Java,
 *     so that there is one matcher
 * @param seenBefore whether there is an entry at all, ended or not
 */
public record Lookup(
        ChainState state, String generation, Optional<Entry> stored, List<Wildcard> wildcards, boolean seenBefore) {
    /** With the copy of its entry that an instance has renewed since. */
    public Lookup with(Entry renewed) {
        return new Lookup(state, generation, Optional.of(renewed), wildcards, seenBefore);
    }

    public record Wildcard(Address contract, PathPattern pattern) {}
}
