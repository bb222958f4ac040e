package dev.lintel.evm;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Trie nodes, code and headers, each under its Keccak hash. Whoever puts one here has worked that hash out. */
public interface Preimages {
    byte @Nullable [] of(BigInteger hash);
}
