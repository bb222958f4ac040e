package dev.lintel.protocols.abi;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.Optional;

/** Puts a revert into words. */
public final class Reverts {
    public static final Signature ERROR = Signature.parse("Error(string)");
    private static final Signature PANIC = Signature.parse("Panic(uint256)");

    private Reverts() {}

    /** Fails for a call that ran out of gas, which says nothing of what the contract has or lacks. */
    public static CallResult unlessOutOfGas(CallResult result) {
        if (result instanceof CallResult.Reverted revert && revert.isOutOfGas()) {
            throw Problem.OVER_LIMIT.because("The call reached the node's gas cap (the node said "
                    + Text.quote(revert.message()) + "). It needs an RPC endpoint that allows a call more gas.");
        }
        return result;
    }

    /** The returned data, or a failure that gives the reason for the revert. */
    public static Bytes dataOrFail(CallResult result) {
        if (unlessOutOfGas(result) instanceof CallResult.Reverted reverted) {
            throw Problem.REVERTED.because("The contract reverted " + describe(reverted) + ".");
        }
        return ((CallResult.Returned) result).data();
    }

    /** The returned values, unless the call reverted or its answer is not of these types. */
    public static Optional<Values> returned(CallResult result, String types) {
        return result instanceof CallResult.Returned answer
                ? AbiDecoder.tryDecode(TupleType.parse(types), answer.data())
                : Optional.empty();
    }

    /** A phrase that can follow the word "reverted". */
    public static String describe(CallResult.Reverted revert) {
        Bytes data = revert.data();
        if (revert.isOutOfGas()) {
            return "when it reached the node's gas cap";
        }
        if (data.isEmpty()) {
            return "with no reason, as it does for a function it lacks (the node said " + Text.quote(revert.message())
                    + ")";
        }
        return ERROR.match(data)
                .map(error -> "with the reason " + Text.quote(error.string(0)))
                .or(() -> PANIC.match(data)
                        .map(panic -> "with panic 0x" + panic.number(0).toString(16)))
                .orElseGet(() -> "with the data " + Text.quote(data.hex()));
    }
}
