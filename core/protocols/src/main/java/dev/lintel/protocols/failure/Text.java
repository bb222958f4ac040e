package dev.lintel.protocols.failure;

import java.util.Locale;

/** The text of messages. What comes from a user, a contract or a node is made safe for a log line or a terminal. */
public final class Text {
    private static final int LONGEST = 200;

    private Text() {}

    /** The text in quotes, on one line, cut short if it is long, with control and direction characters escaped. */
    public static String quote(String untrusted) {
        StringBuilder out = new StringBuilder("'");
        untrusted.codePoints().limit(LONGEST).forEach(c -> {
            if (isInvisible(c)) {
                out.append(String.format("\\u%04x", c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.append(untrusted.codePointCount(0, untrusted.length()) > LONGEST ? "...'" : "'")
                .toString();
    }

    private static boolean isInvisible(int c) {
        return switch (Character.getType(c)) {
            case Character.CONTROL,
                    Character.FORMAT,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR,
                    Character.SURROGATE -> true;
            default -> false;
        };
    }

    /** A constant as programs see it: {@code BAD_URL} is {@code bad-url}. */
    public static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
