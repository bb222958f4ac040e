package dev.lintel.evm;

import static java.math.BigInteger.ONE;

import java.math.BigInteger;
import java.util.Set;

/** The rules that a call runs under.
 *
 * @param closed whether the chain is known to have nothing beyond its fork. If not, a byte that is no opcode here may be one there, and an empty account at a low address may be a precompile
 */
public record Rules(BigInteger chainId, Fork fork, boolean closed) {
    /** When Ethereum went from Prague to Osaka. Their headers have one form. */
    private static final BigInteger OSAKA_ON_MAINNET = BigInteger.valueOf(1_764_798_551);

    /** Arbitrum's, where the block's opcodes tell of the chain below. */
    private static final Set<BigInteger> NITRO =
            Set.of(BigInteger.valueOf(42_161), BigInteger.valueOf(42_170), BigInteger.valueOf(421_614));

    /** In the order of time. */
    public enum Fork {
        CANCUN,
        PRAGUE,
        OSAKA
    }

    /** The newest fork that the header's form allows. */
    public static Rules of(BigInteger chainId, Header header) {
        Fork fork = !header.has("requestsHash")
                ? Fork.CANCUN
                : chainId.equals(ONE) && header.field("timestamp").compareTo(OSAKA_ON_MAINNET) < 0
                        ? Fork.PRAGUE
                        : Fork.OSAKA;
        return new Rules(chainId, fork, false);
    }

    boolean has(Fork other) {
        return fork.compareTo(other) >= 0;
    }

    boolean hasOwnBlockOpcodes() {
        return NITRO.contains(chainId);
    }
}
