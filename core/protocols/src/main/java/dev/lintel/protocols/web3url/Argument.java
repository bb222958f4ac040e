package dev.lintel.protocols.web3url;

import static java.util.Objects.requireNonNull;

import com.esaulpaugh.headlong.abi.ABIType;
import dev.lintel.protocols.abi.AbiTypes;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.resource.Percent;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One argument of an auto-mode URL. Its value is as {@link Values} holds them, except that where the URL gives a name
 * for an address, it holds a {@link Name} until that is resolved.
 */
record Argument(ABIType<?> type, Object value) {
    private static final Pattern SEPARATOR = Pattern.compile("!|%21");
    private static final Pattern HEX = Pattern.compile("0x([0-9a-fA-F]{2})*+");

    record Name(String text) {}

    /** Reads {@code [type "!"] value} from a path segment that is still percent-encoded. */
    static Argument parse(String segment, int maxDepth) {
        String[] parts = SEPARATOR.split(segment, 2);
        String value = parts[parts.length - 1];
        ABIType<?> type =
                AbiTypes.parse(parts.length == 2 ? Percent.decode(parts[0]) : detect(Percent.decode(value)), maxDepth);
        return new Argument(type, ArgumentValues.parse(type, value));
    }

    /** ERC-6860's rules, in its order. */
    private static String detect(String value) {
        if (value.matches("[0-9]+")) {
            return "uint256";
        }
        if (HEX.matcher(value).matches()) {
            return value.length() == 66 ? "bytes32" : value.length() == 42 ? "address" : "bytes";
        }
        return value.equals("true") || value.equals("false") ? "bool" : "address";
    }

    Stream<Name> names() {
        return namesIn(value);
    }

    Object valueWith(Map<Name, Address> addresses) {
        return replace(value, addresses);
    }

    private static Stream<Name> namesIn(Object value) {
        if (value instanceof Values values) {
            return values.members().stream().flatMap(Argument::namesIn);
        }
        return value instanceof Name name ? Stream.of(name) : Stream.empty();
    }

    private static Object replace(Object value, Map<Name, Address> addresses) {
        if (value instanceof Values values) {
            return Values.from(values.members().stream().map(member -> replace(member, addresses)));
        }
        return value instanceof Name name ? requireNonNull(addresses.get(name)) : value;
    }
}
