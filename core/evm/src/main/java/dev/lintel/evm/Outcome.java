package dev.lintel.evm;

import java.math.BigInteger;
import java.util.Set;

/** What came of a request.
 *
 * @param after the state with its writes, which nothing keeps. No fee has been paid back or out
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Outcome(Status status, byte[] output, long gasUsed, Reads reads, StateView after) {
    /** How it ended. */
    public enum Status {
        RETURNED,
        REVERTED,
        HALTED,
        OUT_OF_GAS
    }

    /** All that the result rests on.
     *
     * @param changeable the accounts of which more was read than code that cannot change
     * @param block whether it read anything of its block */
    public record Reads(Set<BigInteger> accounts, Set<BigInteger> changeable, boolean block) {}
}
