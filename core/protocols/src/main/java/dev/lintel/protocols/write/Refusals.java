package dev.lintel.protocols.write;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.wttp.Role;
import dev.lintel.protocols.wttp.SiteCalls;

/** Decodes the revert of a write: the errors of WTTP, of ESP, of OpenZeppelin's access control and of Solidity. */
public final class Refusals {
    private static final Signature LACKS_ROLE = Signature.parse("AccessControlUnauthorizedAccount(address,bytes32)");
    private static final Signature INVALID_ROLE = Signature.parse("InvalidRole(bytes32)");
    private static final Signature UNDERPAID = Signature.parse("InsufficientRoyaltyPayment(uint256)");

    private Refusals() {}

    public static LintelException of(Call call, CallResult.Reverted revert) {
        Bytes data = revert.data();
        return SiteCalls.refusal(call.data(), data)
                .or(() -> LACKS_ROLE
                        .match(data)
                        .map(error -> Problem.FORBIDDEN.because(
                                error.address(0) + " needs the role " + new Role(error.bytes(1)) + ".")))
                .or(() -> INVALID_ROLE
                        .match(data)
                        .map(error -> Problem.REVERTED.because(
                                "The site reserves the role " + new Role(error.bytes(0)) + ".")))
                .or(() -> UNDERPAID
                        .match(data)
                        .map(error -> Problem.PAYMENT_REQUIRED.because("The data point's royalty is " + error.number(0)
                                + " wei, and the transaction sends " + call.value() + ".")))
                .or(() -> Registry.NOT_THE_PUBLISHER
                        .match(data)
                        .map(error -> Problem.FORBIDDEN.because(
                                error.address(0).equals(Address.ZERO)
                                        ? "The data point has no publisher, or does not exist."
                                        : "Only the data point's publisher, " + error.address(0) + ", can change it.")))
                .orElseGet(() -> Problem.REVERTED.because(unexplained(call, revert)));
    }

    private static String unexplained(Call call, CallResult.Reverted revert) {
        if (revert.isOutOfGas()) {
            return "The transaction runs out of gas.";
        }
        return revert.data().isEmpty() && SiteCalls.uploads(call.data())
                ? "The site reverted with no reason, as it does when a write has too little gas, or does not send the royalty for a chunk that is stored already."
                : "The contract reverted " + Reverts.describe(revert) + ".";
    }
}
