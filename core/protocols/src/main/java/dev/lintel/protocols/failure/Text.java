package dev.lintel.protocols.failure;

/** Makes text from a user, a contract or a node safe to put in a message, a log line or a terminal. */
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
}
