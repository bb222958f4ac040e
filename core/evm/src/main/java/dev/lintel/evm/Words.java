package dev.lintel.evm;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import org.web3j.crypto.Hash;

/** Words of 256 bits, and their bytes. */
public final class Words {
    public static final int SIZE = 32;
    static final int BITS = 256;
    static final BigInteger MODULUS = ONE.shiftLeft(BITS);
    static final BigInteger MAX = MODULUS.subtract(ONE);
    static final byte[] NO_BYTES = {};
    private static final BigInteger ADDRESS_MASK = ONE.shiftLeft(160).subtract(ONE);

    private Words() {}

    public static BigInteger of(byte[] bytes) {
        return new BigInteger(1, bytes);
    }

    /** The last so many bytes of a number, with zeros before them if it has fewer. */
    public static byte[] bytes(BigInteger number, int size) {
        byte[] own = number.toByteArray();
        byte[] out = new byte[size];
        int length = Math.min(size, own.length);
        System.arraycopy(own, own.length - length, out, size - length, length);
        return out;
    }

    public static BigInteger keccak(byte[] bytes) {
        return of(Hash.sha3(bytes));
    }

    static BigInteger of(boolean truth) {
        return truth ? ONE : ZERO;
    }

    static BigInteger wrap(BigInteger number) {
        return number.signum() >= 0 && number.bitLength() <= BITS ? number : number.and(MAX);
    }

    static BigInteger signed(BigInteger word) {
        return word.testBit(BITS - 1) ? word.subtract(MODULUS) : word;
    }

    static BigInteger address(BigInteger word) {
        return word.and(ADDRESS_MASK);
    }

    /** A size or an offset. One that no gas could pay for becomes the greatest int, which none can either. */
    static int small(BigInteger word) {
        return word.bitLength() < Integer.SIZE ? word.intValue() : Integer.MAX_VALUE;
    }

    /** How many words so many bytes take. */
    static long count(long bytes) {
        return (bytes + SIZE - 1) / SIZE;
    }

    /** Past its end, a source has zeros. */
    static byte[] slice(byte[] source, long from, int size) {
        byte[] out = new byte[size];
        if (from < source.length) {
            System.arraycopy(source, (int) from, out, 0, (int) Math.min(size, source.length - from));
        }
        return out;
    }
}
