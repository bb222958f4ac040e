package dev.lintel.protocols.chain;

import java.math.BigInteger;
import java.util.List;

/** A block's {@code logsBloom}: three bits for each log's address and for each of its topics (Yellow Paper, 4.3.1). */
public record Bloom(BigInteger bits) {
    private static final int SIZE = 2048;

    /** What a block with no logs has, and what stands for a bloom that says nothing. */
    public static final Bloom NONE = new Bloom(BigInteger.ZERO);

    public static Bloom of(List<Log> logs) {
        BigInteger bits = BigInteger.ZERO;
        for (Log log : logs) {
            bits = with(bits, log.address().bytes());
            for (Bytes topic : log.topics()) {
                bits = with(bits, topic);
            }
        }
        return new Bloom(bits);
    }

    public boolean mayHold(Bytes topic) {
        return new Bloom(with(BigInteger.ZERO, topic)).isWithin(this);
    }

    public boolean isWithin(Bloom other) {
        return bits.andNot(other.bits).signum() == 0;
    }

    /** Chains that keep no bloom fill the field with zeros or with ones. */
    public boolean isBlank() {
        return bits.signum() == 0 || bits.bitCount() == SIZE;
    }

    private static BigInteger with(BigInteger bits, Bytes item) {
        Bytes hash = item.keccak();
        BigInteger result = bits;
        for (int i = 0; i < 6; i += 2) {
            result = result.setBit(((hash.get(i) << 8) | hash.get(i + 1)) % SIZE);
        }
        return result;
    }
}
