package dev.lintel.protocols.near;

import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Bitcoin's alphabet, in which NEAR writes keys and hashes. */
public final class Base58 {
    private static final String DIGITS = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
    private static final BigInteger BASE = BigInteger.valueOf(58);
    private static final int LONGEST = 128;

    private Base58() {}

    static String encode(Bytes bytes) {
        StringBuilder text = new StringBuilder();
        for (BigInteger rest = bytes.unsigned(); rest.signum() > 0; rest = rest.divide(BASE)) {
            text.append(DIGITS.charAt(rest.mod(BASE).intValue()));
        }
        long zeros = IntStream.range(0, bytes.size())
                .takeWhile(i -> bytes.get(i) == 0)
                .count();
        return "1".repeat((int) zeros) + text.reverse();
    }

    public static Optional<Bytes> decode(String text) {
        if (text.length() > LONGEST || text.chars().anyMatch(c -> DIGITS.indexOf(c) < 0)) {
            return Optional.empty();
        }
        BigInteger number = BigInteger.ZERO;
        for (int i = 0; i < text.length(); i++) {
            number = number.multiply(BASE).add(BigInteger.valueOf(DIGITS.indexOf(text.charAt(i))));
        }
        Bytes signed = Bytes.wrap(number.toByteArray());
        Bytes zeros =
                Bytes.wrap(new byte[(int) text.chars().takeWhile(c -> c == '1').count()]);
        return Optional.of(Bytes.concat(List.of(zeros, signed.get(0) == 0 ? signed.from(1) : signed)));
    }
}
