package dev.lintel.protocols.web3url;

import com.esaulpaugh.headlong.abi.ABIType;
import com.esaulpaugh.headlong.abi.ArrayType;
import com.esaulpaugh.headlong.abi.TupleType;
import com.esaulpaugh.headlong.abi.UnitType;
import dev.lintel.protocols.abi.AbiTypes;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Percent;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * Parses the value of an auto-mode argument by its type. Arrays are {@code [a,b]} and tuples {@code (a,b)}. Structure
 * is read before percent-decoding, so a {@code ,()[]} that belongs to a string is written encoded.
 */
final class ArgumentValues {
    private static final String DELIMITERS = ",()[]";

    private final String text;
    private int at;

    private ArgumentValues(String text) {
        this.text = text;
    }

    static Object parse(ABIType<?> type, String encoded) {
        if (!isComposite(type)) {
            return scalar(type, Percent.decode(encoded));
        }
        ArgumentValues parser = new ArgumentValues(restoreBrackets(type, encoded));
        Object value = parser.value(type);
        if (parser.at < parser.text.length()) {
            throw parser.expected("nothing more");
        }
        return value;
    }

    /**
     * RFC 3986 has no square brackets in a path, so many clients encode them all. That shows when the value has none
     * that are bare though its type needs some, and they are then taken as structure.
     */
    private static String restoreBrackets(ABIType<?> type, String encoded) {
        boolean allEncoded = type.getCanonicalType().contains("[") && !encoded.contains("[");
        return allEncoded ? encoded.replaceAll("%5[bB]", "[").replaceAll("%5[dD]", "]") : encoded;
    }

    private static boolean isComposite(ABIType<?> type) {
        return !(type instanceof UnitType) && !AbiTypes.isByteString(type);
    }

    private Object value(ABIType<?> type) {
        if (isComposite(type)) {
            return type instanceof TupleType<?> tuple ? tuple(tuple) : array((ArrayType<?, ?, ?>) type);
        }
        int start = at;
        while (at < text.length() && DELIMITERS.indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return scalar(type, Percent.decode(text.substring(start, at)));
    }

    private Values tuple(TupleType<?> type) {
        List<Object> members = new ArrayList<>();
        for (ABIType<?> member : type) {
            require(members.isEmpty() ? '(' : ',');
            members.add(value(member));
        }
        require(')');
        return new Values(members);
    }

    private Values array(ArrayType<?, ?, ?> type) {
        List<Object> members = new ArrayList<>();
        require('[');
        // "[]" is the empty array, unless the type needs a member, which is then an empty string.
        if (type.getLength() != ArrayType.DYNAMIC_LENGTH || !text.startsWith("]", at)) {
            do {
                members.add(value(type.getElementType()));
            } while (accept(','));
        }
        require(']');
        if (type.getLength() != ArrayType.DYNAMIC_LENGTH && members.size() != type.getLength()) {
            throw invalid(type, text, "it needs " + type.getLength() + " members, not " + members.size());
        }
        return new Values(members);
    }

    private boolean accept(char wanted) {
        boolean found = at < text.length() && text.charAt(at) == wanted;
        at += found ? 1 : 0;
        return found;
    }

    private void require(char wanted) {
        if (!accept(wanted)) {
            throw expected("'" + wanted + "'");
        }
    }

    private LintelException expected(String what) {
        return Problem.BAD_URL.because("The argument " + Text.quote(text) + " does not fit its type: expected " + what
                + " at character " + (at + 1) + ".");
    }

    private static Object scalar(ABIType<?> type, String value) {
        if (type instanceof ArrayType<?, ?, ?> array) {
            return array.isString() ? value : bytes(array, value);
        }
        return switch (type.typeCode()) {
            case ABIType.TYPE_CODE_BOOLEAN -> bool(type, value);
            case ABIType.TYPE_CODE_ADDRESS ->
                Address.tryParse(value).map(Object.class::cast).orElseGet(() -> new Argument.Name(value));
            default -> integer((UnitType<?>) type, value);
        };
    }

    private static Boolean bool(ABIType<?> type, String value) {
        if (!value.equals("true") && !value.equals("false")) {
            throw invalid(type, value, "it must be true or false");
        }
        return Boolean.valueOf(value);
    }

    private static BigInteger integer(UnitType<?> type, String value) {
        if (!value.matches("-?[0-9]+")) {
            throw invalid(type, value, "it is not a whole number");
        }
        BigInteger number = new BigInteger(value);
        if (number.compareTo(type.minValue()) < 0 || number.compareTo(type.maxValue()) > 0) {
            throw invalid(type, value, "it is out of range");
        }
        return number;
    }

    private static Bytes bytes(ArrayType<?, ?, ?> type, String value) {
        Bytes bytes =
                Bytes.tryHex(value).orElseThrow(() -> invalid(type, value, "it is not 0x and pairs of hex digits"));
        if (type.getLength() != ArrayType.DYNAMIC_LENGTH && bytes.size() != type.getLength()) {
            throw invalid(type, value, "it has " + bytes.size() + " bytes");
        }
        return bytes;
    }

    private static LintelException invalid(ABIType<?> type, String value, String reason) {
        return Problem.BAD_URL.because("The argument " + Text.quote(value) + " is not a valid "
                + type.getCanonicalType() + ": " + reason + ".");
    }
}
