package dev.lintel.protocols.sponsor;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import org.jspecify.annotations.Nullable;

/** A user operation in JSON: the message of its EIP-712 data and, once it is signed, the signature. Quantities are in hex. */
public record OperationMessage(
        Address sender,
        String nonce,
        Bytes initCode,
        Bytes callData,
        Bytes accountGasLimits,
        String preVerificationGas,
        Bytes gasFees,
        Bytes paymasterAndData,
        @Nullable Bytes signature) {
    public static OperationMessage of(UserOperation operation, @Nullable Bytes signature) {
        return new OperationMessage(
                operation.call().from(),
                "0x" + Long.toHexString(operation.nonce()),
                operation.delegate().bytes(),
                operation.callData(),
                operation.gasLimits(),
                "0x0",
                UserOperation.NO_FEES,
                Bytes.EMPTY,
                signature);
    }
}
