package dev.lintel.protocols.near;

import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;

/** A transaction's one action. {@code deposit} is in yoctoNEAR. */
public record FunctionCall(AccountId receiver, String method, Bytes arguments, BigInteger gas, BigInteger deposit) {
    private static final Bytes ED25519 = Bytes.fromHex("0x00");
    private static final Bytes ONE_FUNCTION_CALL = Bytes.fromHex("0x0100000002");

    /** The Borsh of nearcore's {@code SignedTransaction}, version 0. */
    public Bytes signed(AccountId signer, AppKey key, BigInteger nonce, Bytes blockHash) {
        Bytes transaction = Bytes.concat(List.of(
                sized(Bytes.utf8(signer.text())),
                ED25519,
                key.publicBytes(),
                littleEndian(nonce, 8),
                sized(Bytes.utf8(receiver.text())),
                blockHash,
                ONE_FUNCTION_CALL,
                sized(Bytes.utf8(method)),
                sized(arguments),
                littleEndian(gas, 8),
                littleEndian(deposit, 16)));
        return Bytes.concat(List.of(transaction, ED25519, key.sign(transaction.sha256())));
    }

    private static Bytes sized(Bytes bytes) {
        return Bytes.concat(List.of(littleEndian(BigInteger.valueOf(bytes.size()), 4), bytes));
    }

    private static Bytes littleEndian(BigInteger number, int size) {
        byte[] bytes = new byte[size];
        for (int i = 0; i < size; i++) {
            bytes[i] = number.shiftRight(8 * i).byteValue();
        }
        return Bytes.wrap(bytes);
    }
}
