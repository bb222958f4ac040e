package dev.lintel.protocols.abi;

import com.esaulpaugh.headlong.abi.ABIType;
import com.esaulpaugh.headlong.abi.ArrayType;
import com.esaulpaugh.headlong.abi.TupleType;
import com.esaulpaugh.headlong.abi.TypeFactory;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.regex.Pattern;

/** Parses the types that ERC-6860 allows in a URL. */
public final class AbiTypes {
    private static final Pattern LENGTH = Pattern.compile("\\[[0-9]*+]");
    private static final Pattern PUNCTUATION = Pattern.compile("[(),\\[\\]]");
    private static final Pattern BASE = Pattern.compile("bool|address|string|u?int[0-9]*|bytes[0-9]*");

    private AbiTypes() {}

    public static ABIType<?> parse(String text, int maxDepth) {
        return parse(text, 0, maxDepth);
    }

    /** Parses {@code (a,b)}. The outer parentheses are the list's, and add no depth to the types in it. */
    public static TupleType<?> parseList(String text, int maxDepth) {
        if (parse(text, -1, maxDepth) instanceof TupleType<?> list) {
            return list;
        }
        throw Problem.BAD_URL.because("Expected a list of types in parentheses, not " + Text.quote(text) + ".");
    }

    private static ABIType<?> parse(String text, int outerDepth, int maxDepth) {
        PUNCTUATION
                .splitAsStream(LENGTH.matcher(text).replaceAll("[]"))
                .filter(word -> !word.isEmpty())
                .forEach(word -> {
                    if (!BASE.matcher(word).matches()) {
                        throw Problem.BAD_URL.because("Unknown type " + Text.quote(word) + ".");
                    }
                });
        if (text.contains("()") || text.contains("[0")) {
            throw Problem.BAD_URL.because("The type " + Text.quote(text) + " has an empty tuple or array.");
        }
        // The parser recurses, so tuples are counted before it runs; arrays can only be counted afterwards.
        requireDepth(outerDepth + tupleDepth(text), maxDepth);
        ABIType<?> type;
        try {
            type = TypeFactory.create(text);
        } catch (IllegalArgumentException | ArithmeticException invalid) {
            throw Problem.BAD_URL.because("Invalid type " + Text.quote(text) + ".");
        }
        requireDepth(outerDepth + depth(type), maxDepth);
        return type;
    }

    /** Whether this is {@code bytes}, {@code bytesN} or {@code string}, which headlong models as arrays. */
    public static boolean isByteString(ABIType<?> type) {
        return type instanceof ArrayType<?, ?, ?> array
                && array.getElementType().typeCode() == ABIType.TYPE_CODE_BYTE;
    }

    private static void requireDepth(int depth, int maxDepth) {
        if (depth > maxDepth) {
            throw Problem.OVER_LIMIT.because("A type's nesting is deeper than the limit of " + maxDepth + ".");
        }
    }

    private static int tupleDepth(String text) {
        int deepest = 0;
        for (int i = 0, open = 0; i < text.length(); i++) {
            open += text.charAt(i) == '(' ? 1 : text.charAt(i) == ')' ? -1 : 0;
            deepest = Math.max(deepest, open);
        }
        return deepest;
    }

    private static int depth(ABIType<?> type) {
        if (type instanceof TupleType<?> tuple) {
            int deepest = 0;
            for (ABIType<?> member : tuple) {
                deepest = Math.max(deepest, depth(member));
            }
            return 1 + deepest;
        }
        return type instanceof ArrayType<?, ?, ?> array && !isByteString(type) ? 1 + depth(array.getElementType()) : 0;
    }
}
