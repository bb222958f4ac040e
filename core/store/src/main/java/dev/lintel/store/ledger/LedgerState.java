package dev.lintel.store.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.BlockRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How far a ledger has got.
 *
 * @param revision grows with each write, so that of two writers only one succeeds
 * @param trail the last blocks that were booked as they came, oldest first; never empty
 * @param gaps blocks that were passed over, and are to be asked for again
 */
public record LedgerState(long revision, List<BlockRef> trail, Backfill backfill, List<Gap> gaps) {
    private static final int TRAIL = 256;
    private static final int MOST_GAPS = 32;

    /** The blocks from before the ledger began to follow. Those from {@code next} to {@code to} are still to be read. */
    public record Backfill(long from, long next, long to) {
        public boolean done() {
            return next > to;
        }
    }

    /** Both ends are included. {@code news} is false for a part of the history, whose events are not announced. */
    public record Gap(long from, long to, boolean news) {}

    public LedgerState {
        // Earlier releases stored none.
        gaps = List.copyOf(requireNonNullElse(gaps, List.of()));
    }

    public BlockRef head() {
        return trail.get(trail.size() - 1);
    }

    public LedgerState advancedTo(BlockRef block) {
        return new LedgerState(
                revision + 1,
                Stream.concat(trail.stream().skip(Math.max(0, trail.size() - TRAIL + 1)), Stream.of(block))
                        .toList(),
                backfill,
                gaps);
    }

    public LedgerState backfilledTo(long block) {
        return backfilling(new Backfill(backfill.from, block + 1, backfill.to));
    }

    public LedgerState backfilling(Backfill rest) {
        return new LedgerState(revision + 1, trail, rest, gaps);
    }

    /** After a reorg. What is above the new head will be read as it comes, so it is no gap. */
    public LedgerState rewoundTo(List<BlockRef> standing, Backfill rest) {
        long head = standing.get(standing.size() - 1).number();
        return new LedgerState(
                revision + 1,
                standing,
                rest,
                gaps.stream()
                        .filter(gap -> gap.from <= head)
                        .map(gap -> new Gap(gap.from, Math.min(gap.to, head), gap.news))
                        .toList());
    }

    /** The same revision with one more gap. With too many, it swallows the last of its kind: reading a block twice does no harm. */
    public LedgerState with(Gap gap) {
        List<Gap> all = new ArrayList<>(gaps);
        Optional<Gap> swallowed = gaps.stream()
                .filter(old -> old.news == gap.news && gaps.size() >= MOST_GAPS)
                .reduce((older, newer) -> newer);
        swallowed.ifPresent(all::remove);
        all.add(swallowed
                .map(old -> new Gap(Math.min(old.from, gap.from), Math.max(old.to, gap.to), gap.news))
                .orElse(gap));
        return new LedgerState(revision, trail, backfill, all);
    }

    /** The next revision, in which the first gap has been read up to a block. */
    public LedgerState filledTo(long block) {
        Gap first = gaps.get(0);
        Stream<Gap> rest = block < first.to ? Stream.of(new Gap(block + 1, first.to, first.news)) : Stream.empty();
        return new LedgerState(
                revision + 1,
                trail,
                backfill,
                Stream.concat(rest, gaps.stream().skip(1)).toList());
    }

    /** The next revision, in which the first gap has gone to the back of the line. */
    public LedgerState gapPutOff() {
        return new LedgerState(
                revision + 1,
                trail,
                backfill,
                Stream.concat(gaps.stream().skip(1), Stream.of(gaps.get(0))).toList());
    }

    /** The next revision, in which the first gap is in two, and its part from a block on comes first. With too many it stays whole. */
    public LedgerState gapSplitAt(long block) {
        Gap first = gaps.get(0);
        if (gaps.size() >= 2 * MOST_GAPS) {
            return gapPutOff();
        }
        List<Gap> all = new ArrayList<>(gaps);
        all.set(0, new Gap(block, first.to, first.news));
        all.add(new Gap(first.from, block - 1, first.news));
        return new LedgerState(revision + 1, trail, backfill, all);
    }
}
