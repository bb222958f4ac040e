package dev.lintel.protocols.chain;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.lintel.protocols.failure.Text;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** A 20-byte account address, held in lower case. */
public record Address(@JsonValue String hex) {
    private static final int LENGTH = 42;

    public static final Address ZERO = new Address("0x" + "0".repeat(40));

    /** An address that no one has the key of, and so no contract knows. */
    public static final Address STRANGER = ofWord(Bytes.utf8("lintel.stranger").keccak());

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Address {
        if (!isOne(hex)) {
            throw new IllegalArgumentException(Text.quote(hex) + " is not an address: 0x and 40 hex digits");
        }
        hex = hex.toLowerCase(Locale.ROOT);
    }

    /** The last 20 bytes of a word of 32. */
    public static Address ofWord(Bytes word) {
        return new Address(word.from(12).hex());
    }

    public static Optional<Address> tryParse(String text) {
        return isOne(text) ? Optional.of(new Address(text)) : Optional.empty();
    }

    /** Every request makes several addresses, and a pattern takes ten times as long. */
    private static boolean isOne(String text) {
        boolean good = text.length() == LENGTH && (text.startsWith("0x") || text.startsWith("0X"));
        for (int i = 2; good && i < LENGTH; i++) {
            good = HexFormat.isHexDigit(text.charAt(i));
        }
        return good;
    }

    public Bytes bytes() {
        return Bytes.fromHex(hex);
    }

    /** The mixed-case form of ERC-55. */
    public String checksummed() {
        return com.esaulpaugh.headlong.abi.Address.toChecksumAddress(hex);
    }

    @Override
    public String toString() {
        return hex;
    }
}
