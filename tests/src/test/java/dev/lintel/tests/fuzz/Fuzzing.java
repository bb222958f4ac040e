package dev.lintel.tests.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the targets share: the form of an input, and the one failure that is allowed. */
public final class Fuzzing {
    private static final Pattern REPEAT = Pattern.compile("`([0-9]{1,7})\\*([^`]{1,200})`");

    private Fuzzing() {}

    public static void mayRefuse(Runnable parsing) {
        try {
            parsing.run();
        } catch (LintelException refused) {
            // A refusal is as good an outcome as a result.
        }
    }

    /**
     * Turns {@code `3*ab`} into {@code ababab}, adding at most {@code room} bytes in all. Mutation alone hardly ever makes
     * the long runs that show quadratic time and deep recursion.
     */
    public static Bytes stretch(byte[] input, int room) {
        StringBuilder out = new StringBuilder();
        Matcher repeat = REPEAT.matcher(new String(input, ISO_8859_1));
        int left = room;
        while (repeat.find()) {
            int times = Math.min(
                    Integer.parseInt(repeat.group(1)), left / repeat.group(2).length());
            repeat.appendReplacement(out, "");
            out.append(repeat.group(2).repeat(times));
            left -= times * repeat.group(2).length();
        }
        return Bytes.wrap(repeat.appendTail(out).toString().getBytes(ISO_8859_1));
    }

    /** Exactly so many fields, one a line. The last takes all that is left, and those that are missing are empty. */
    public static List<Bytes> fields(Bytes input, int count) {
        List<Bytes> fields = new ArrayList<>();
        int start = 0;
        while (fields.size() < count - 1) {
            int end = start;
            while (end < input.size() && input.get(end) != '\n') {
                end++;
            }
            fields.add(input.slice(start, end));
            start = Math.min(input.size(), end + 1);
        }
        fields.add(input.from(start));
        return fields;
    }
}
