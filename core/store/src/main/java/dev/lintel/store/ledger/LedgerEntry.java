package dev.lintel.store.ledger;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;

/**
 * One log of a registry, as it is booked.
 *
 * @param subject the data point, or empty for the registry's ownership
 * @param holder who had the subject from this log on; the zero address for a collection, which has none
 * @param event its JSON; empty for a change of owner
 * @param eventId the id in {@code event}
 * @param credits what it adds to accounts
 */
public record LedgerEntry(
        BlockRef block,
        long index,
        Bytes transactionHash,
        Bytes subject,
        Address holder,
        String eventId,
        String event,
        List<Credit> credits) {
    public static final Bytes OWNERSHIP = Bytes.EMPTY;

    private static final long MOST_LOGS_IN_A_BLOCK = 1_000_000;

    public enum Column {
        ROYALTIES,
        FEES,
        COLLECTED
    }

    /** {@code day} is in UTC, as 2030-01-31. */
    public record Credit(Address account, Column column, BigInteger wei, String day) {}

    public static String idOf(BlockRef block, long index) {
        return block.hash() + ":" + index;
    }

    static long positionOf(long block, long index) {
        return block * MOST_LOGS_IN_A_BLOCK + index;
    }

    String logId() {
        return idOf(block, index);
    }

    long position() {
        return positionOf(block.number(), index);
    }
}
