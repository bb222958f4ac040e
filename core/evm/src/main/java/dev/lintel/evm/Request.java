package dev.lintel.evm;

import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/** A call, or a transaction that is not signed.
 *
 * @param to empty to create a contract
 * @param gasPrice zero for a call, which then reads nothing of its sender unless it has a value
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Request(
        BigInteger from,
        Optional<BigInteger> to,
        byte[] data,
        BigInteger value,
        long gas,
        BigInteger gasPrice,
        List<Access> accessList) {
    /** An entry of an access list (EIP-2930). */
    public record Access(BigInteger address, List<BigInteger> slots) {}

    public static Request call(BigInteger from, BigInteger to, byte[] data, BigInteger value, long gas) {
        return new Request(from, Optional.of(to), data, value, gas, ZERO, List.of());
    }
}
