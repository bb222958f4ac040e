package dev.lintel.store.ledger;

import dev.lintel.protocols.chain.BlockRef;
import java.util.List;
import java.util.stream.Stream;

/**
 * How far a ledger has got.
 *
 * @param revision grows with each write, so that of two writers only one succeeds
 * @param trail the last blocks that were booked as they came, oldest first; never empty
 */
public record LedgerState(long revision, List<BlockRef> trail, Backfill backfill) {
    private static final int TRAIL = 256;

    /** The blocks from before the ledger began to follow. Those from {@code next} to {@code to} are still to be read. */
    public record Backfill(long from, long next, long to) {
        public boolean done() {
            return next > to;
        }
    }

    public BlockRef head() {
        return trail.get(trail.size() - 1);
    }

    public LedgerState advancedTo(BlockRef block) {
        return new LedgerState(
                revision + 1,
                Stream.concat(trail.stream().skip(Math.max(0, trail.size() - TRAIL + 1)), Stream.of(block))
                        .toList(),
                backfill);
    }

    public LedgerState backfilledTo(long block) {
        return new LedgerState(revision + 1, trail, new Backfill(backfill.from, block + 1, backfill.to));
    }
}
