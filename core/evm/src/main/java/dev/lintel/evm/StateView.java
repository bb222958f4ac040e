package dev.lintel.evm;

import java.math.BigInteger;

/** The state that a call starts from. */
public interface StateView {
    AccountState account(BigInteger address);

    byte[] code(BigInteger address);

    BigInteger storage(BigInteger address, BigInteger slot);

    /** For one of the 256 blocks before the call's own. */
    BigInteger blockHash(long number);
}
