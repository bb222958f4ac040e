package dev.lintel.protocols.chain;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.lintel.protocols.failure.Text;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** A 20-byte account address, held in lower case. */
public record Address(@JsonValue String hex) {
    private static final Pattern FORM = Pattern.compile("0[xX][0-9a-fA-F]{40}");

    public static final Address ZERO = new Address("0x" + "0".repeat(40));

    /** An address that no one has the key of, and so no contract knows. */
    public static final Address STRANGER =
            new Address(Bytes.utf8("lintel.stranger").keccak().from(12).hex());

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Address {
        if (!FORM.matcher(hex).matches()) {
            throw new IllegalArgumentException(Text.quote(hex) + " is not an address: 0x and 40 hex digits");
        }
        hex = hex.toLowerCase(Locale.ROOT);
    }

    public static Optional<Address> tryParse(String text) {
        return FORM.matcher(text).matches() ? Optional.of(new Address(text)) : Optional.empty();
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
