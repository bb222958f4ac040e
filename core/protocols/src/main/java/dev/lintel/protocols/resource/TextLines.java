package dev.lintel.protocols.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/** Reads text as editors save it: UTF-8 with or without a byte-order mark, or UTF-16 with one, and with any line ends. */
public final class TextLines {
    private static final String SPACE = " \t\n\013\f\r\u00A0";

    private TextLines() {}

    /** Each line is trimmed. Empty if the bytes are no such text. */
    public static Optional<List<String>> of(Bytes bytes) {
        boolean utf16 = bytes.startsWith(Bytes.fromHex("0xfffe")) || bytes.startsWith(Bytes.fromHex("0xfeff"));
        try {
            return Optional.of((utf16 ? StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(bytes.view())
                    .toString()
                    .lines()
                    .map(TextLines::trim)
                    .toList());
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    /** Also takes off a byte-order mark and no-break spaces, which come along when text is pasted. */
    public static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && (SPACE + "\uFEFF").indexOf(text.charAt(start)) >= 0) {
            start++;
        }
        while (start < end && SPACE.indexOf(text.charAt(end - 1)) >= 0) {
            end--;
        }
        return text.substring(start, end);
    }
}
