package dev.lintel.evm;

import java.math.BigInteger;
import java.util.Optional;

/** What a frame does next that it cannot do alone: it sends a message, or it ends. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
sealed interface Step {
    /** A call or a creation.
     *
     * @param self whose storage and balance it has
     * @param codeAt whose code runs. Empty for a creation, whose data is its code
     * @param pays whether its value moves, which it does not in a DELEGATECALL */
    record Message(
            BigInteger caller,
            BigInteger self,
            Optional<BigInteger> codeAt,
            BigInteger value,
            boolean pays,
            byte[] data,
            long gas,
            boolean isStatic)
            implements Step {}

    record End(Outcome.Status status, byte[] output, long gasLeft) implements Step {
        static End of(Halt halt) {
            return new End(halt.isOutOfGas ? Outcome.Status.OUT_OF_GAS : Outcome.Status.HALTED, Words.NO_BYTES, 0);
        }

        boolean succeeded() {
            return status == Outcome.Status.RETURNED;
        }
    }
}
