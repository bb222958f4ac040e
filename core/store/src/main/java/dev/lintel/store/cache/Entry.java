package dev.lintel.store.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.state.ReadSet;
import java.time.Instant;
import java.util.Optional;

/**
 * A page with the circumstances of its reading.
 *
 * @param reuse the site's terms, with the page's own path among the dependencies
 * @param version the chain's version when the read began, so that anything cleared since then counts against it
 * @param block the head that it was read under
 * @param readAt when the read began, by Redis's clock
 * @param tie empty until a page without events has been read a second time
 */
public record Entry(Page page, Reuse reuse, Version version, BlockRef block, Instant readAt, Optional<StateTie> tie) {
    public Entry(Page page, Reuse reuse, Version version, BlockRef block, Instant readAt) {
        this(page, reuse, version, block, readAt, Optional.empty());
    }

    /** What it read, if that can vouch for it at other blocks. */
    public Optional<ReadSet> readSet() {
        return tie.map(StateTie::readSet).filter(ReadSet::vouches);
    }

    /** As if it had been read under another head, once its fingerprints have shown that such a read would give the same. */
    public Entry renewed(BlockRef head, Instant now) {
        return new Entry(page, reuse, version, head, now, tie);
    }

    public Entry tied(StateTie how) {
        return new Entry(page, reuse, version, block, readAt, Optional.of(how));
    }

    Entry withPage(Page same) {
        return new Entry(same, reuse, version, block, readAt, tie);
    }
}
