package dev.lintel.evm;

import java.math.BigInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;
import org.web3j.crypto.ECDSASignature;
import org.web3j.crypto.Hash;
import org.web3j.crypto.Sign;

/** The precompiles 1 to 5 and 9. The others work on elliptic curves for which there is no library here. */
final class Precompiles {
    private static final BigInteger P256_VERIFY = BigInteger.valueOf(0x100);
    private static final int LONGEST_OPERAND = 1024;

    private Precompiles() {}

    static boolean isAt(BigInteger address, Rules rules) {
        return (address.signum() > 0 && Words.small(address) <= (rules.has(Rules.Fork.PRAGUE) ? 0x11 : 0x0a))
                || (rules.has(Rules.Fork.OSAKA) && address.equals(P256_VERIFY));
    }

    static CannotVerify unknown(BigInteger address) {
        return new CannotVerify(
                "it calls 0x" + address.toString(16) + ", where its chain may have a precompile that is not known");
    }

    static Step.End run(int address, byte[] input, long gas, Rules rules) {
        long words = Words.count(input.length);
        try {
            return switch (address) {
                case 1 -> paid(3000, gas, () -> recover(input));
                case 2 -> paid(60 + 12 * words, gas, () -> Hash.sha256(input));
                case 3 -> paid(600 + 120 * words, gas, () -> ripemd(input));
                case 4 -> paid(15 + 3 * words, gas, () -> input);
                case 5 -> modExp(input, gas, rules.has(Rules.Fork.OSAKA));
                case 9 -> paid(Blake2.rounds(input), gas, () -> Blake2.compress(input));
                default -> throw unknown(BigInteger.valueOf(address));
            };
        } catch (Halt halt) {
            return Step.End.of(halt);
        }
    }

    private static Step.End paid(long cost, long gas, Supplier<byte[]> work) {
        if (cost > gas) {
            throw Halt.outOfGas();
        }
        return new Step.End(Outcome.Status.RETURNED, work.get(), gas - cost);
    }

    private static byte[] recover(byte[] input) {
        int parity = Words.small(wordAt(input, 1)) - 27;
        BigInteger r = wordAt(input, 2);
        BigInteger s = wordAt(input, 3);
        if (parity < 0
                || parity > 1
                || Stream.of(r, s).anyMatch(it -> it.signum() == 0 || it.compareTo(Sign.CURVE_PARAMS.getN()) >= 0)) {
            return Words.NO_BYTES;
        }
        try {
            BigInteger key =
                    Sign.recoverFromSignature(parity, new ECDSASignature(r, s), Words.slice(input, 0, Words.SIZE));
            return key == null || key.signum() == 0
                    ? Words.NO_BYTES
                    : Words.bytes(Words.address(Words.keccak(Words.bytes(key, 2 * Words.SIZE))), Words.SIZE);
        } catch (IllegalArgumentException notAPoint) {
            return Words.NO_BYTES;
        }
    }

    private static byte[] ripemd(byte[] input) {
        RIPEMD160Digest digest = new RIPEMD160Digest();
        digest.update(input, 0, input.length);
        byte[] word = new byte[Words.SIZE];
        digest.doFinal(word, Words.SIZE - digest.getDigestSize());
        return word;
    }

    /** EIP-198, priced by EIP-2565, or since Osaka by EIP-7883 and bounded by EIP-7823. */
    private static Step.End modExp(byte[] input, long gas, boolean osaka) {
        int baseSize = Words.small(wordAt(input, 0));
        int exponentSize = Words.small(wordAt(input, 1));
        int modulusSize = Words.small(wordAt(input, 2));
        int longest = Math.max(baseSize, modulusSize);
        Halt.unless(!osaka || Math.max(longest, exponentSize) <= LONGEST_OPERAND);
        long exponentAt = 3L * Words.SIZE + baseSize;
        int leadingBits = Words.of(Words.slice(input, exponentAt, Math.min(Words.SIZE, exponentSize)))
                .bitLength();
        long iterations =
                Math.max(1, (osaka ? 16L : 8L) * Math.max(0, exponentSize - Words.SIZE) + Math.max(0, leadingBits - 1));
        long limbs = (longest + 7L) / 8;
        BigInteger work = BigInteger.valueOf(!osaka ? limbs * limbs : longest > Words.SIZE ? 2 * limbs * limbs : 16)
                .multiply(BigInteger.valueOf(iterations));
        long cost = Math.max(
                osaka ? 500 : 200,
                work.divide(BigInteger.valueOf(osaka ? 1 : 3))
                        .min(BigInteger.valueOf(Long.MAX_VALUE))
                        .longValue());
        return paid(cost, gas, () -> {
            BigInteger modulus = Words.of(Words.slice(input, exponentAt + exponentSize, modulusSize));
            if (modulus.signum() == 0) {
                return new byte[modulusSize];
            }
            return Words.bytes(
                    Words.of(Words.slice(input, 3L * Words.SIZE, baseSize))
                            .modPow(Words.of(Words.slice(input, exponentAt, exponentSize)), modulus),
                    modulusSize);
        });
    }

    private static BigInteger wordAt(byte[] input, int index) {
        return Words.of(Words.slice(input, (long) index * Words.SIZE, Words.SIZE));
    }
}
