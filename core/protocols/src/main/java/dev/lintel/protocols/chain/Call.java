package dev.lintel.protocols.chain;

import java.math.BigInteger;

/** A read-only message to a contract. */
public record Call(Address from, Address to, Bytes data, BigInteger value) {
    public static Call to(Address contract, Bytes data) {
        return new Call(Address.ZERO, contract, data, BigInteger.ZERO);
    }
}
