package dev.lintel.standalone.release;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.settings.load.Refusal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Puts a release's packs into transactions. The node cannot estimate one that builds on another, so their gas is worked out here.
 *
 * @param gasCap the most for one transaction
 * @param factor how many times Ethereum's gas the chain takes for the same work
 */
public record Batches(long gasCap, double factor) {
    /** EIP-170's limit on code. */
    private static final int LARGEST_PIECE = 24_576 - Packs.OVERHEAD;

    private static final int SMALLEST_PIECE = 2048;

    /** With one more pack, that is still under the 128 KiB at which nodes refuse a transaction. */
    private static final int MOST_BYTES = 96_000;

    /** 200 for a byte of code, 16 for one of calldata, and the copying and hashing. */
    private static final long FOR_A_BYTE = 220;

    private static final long FOR_A_PACK = 40_000;
    private static final long FOR_A_TRANSACTION = 70_000;

    /** Never used up. It is for the 64th that a creation leaves behind (EIP-150), and for a list of publishers. */
    private static final long MARGIN = 170_000;

    /** A call of the site. {@code gas} is about what it will use, and {@code limit} is more. */
    public record Batch(Bytes data, long gas, long limit) {}

    /** Halved until a pack of one piece fits a transaction. */
    public int largestPiece() {
        int size = LARGEST_PIECE;
        while (limitOf(gasOf(size + Packs.OVERHEAD)) > gasCap) {
            size /= 2;
            if (size < SMALLEST_PIECE) {
                throw new Refusal(
                        "A transaction may have only " + gasCap + " gas, which is too little to store a site.");
            }
        }
        return size;
    }

    /** The last makes the release live. */
    public List<Batch> of(Layout.Release release, Bytes firstTip, Instant time) {
        List<Batch> batches = new ArrayList<>();
        List<Bytes> open = new ArrayList<>();
        Bytes tip = firstTip;
        long gas = 0;
        for (Bytes pack : release.packs()) {
            if (!open.isEmpty()
                    && (limitOf(gas + gasOf(pack.size())) > gasCap
                            || open.stream().mapToInt(Bytes::size).sum() > MOST_BYTES)) {
                batches.add(batch(SiteContract.store(tip, open), gas));
                for (Bytes sent : open) {
                    tip = SiteContract.tipAfter(tip, sent);
                }
                open.clear();
                gas = 0;
            }
            open.add(pack);
            gas += gasOf(pack.size());
        }
        batches.add(batch(SiteContract.publish(tip, open, release.root(), time, release.files(), release.size()), gas));
        return batches;
    }

    private Batch batch(Bytes data, long gas) {
        return new Batch(data, (long) ((FOR_A_TRANSACTION + gas) * factor), limitOf(gas));
    }

    private long limitOf(long gas) {
        return (long) ((FOR_A_TRANSACTION + MARGIN + gas) * factor);
    }

    private static long gasOf(int bytes) {
        return FOR_A_PACK + FOR_A_BYTE * bytes;
    }
}
