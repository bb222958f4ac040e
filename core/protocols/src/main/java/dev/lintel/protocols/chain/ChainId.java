package dev.lintel.protocols.chain;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigInteger;
import java.util.Optional;
import java.util.regex.Pattern;

/** An EIP-155 chain id. It need not fit a long. */
public record ChainId(@JsonValue BigInteger value) {
    /** The EVM holds a chain id in one word, which has up to 78 digits. Reading a number takes quadratic time. */
    private static final Pattern FORM = Pattern.compile("[1-9][0-9]{0,77}");

    public static final ChainId MAINNET = of(1);

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public ChainId {
        if (value.signum() <= 0) {
            throw new IllegalArgumentException("a chain id is a positive number");
        }
    }

    public static ChainId of(long value) {
        return new ChainId(BigInteger.valueOf(value));
    }

    public static Optional<ChainId> tryParse(String text) {
        return FORM.matcher(text).matches() ? Optional.of(new ChainId(new BigInteger(text))) : Optional.empty();
    }

    @Override
    public String toString() {
        // Every key and response holds one, and BigInteger is slow at this.
        return value.bitLength() < Long.SIZE ? Long.toString(value.longValue()) : value.toString();
    }
}
