package dev.lintel.protocols.resource;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.io.ByteArrayOutputStream;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;

/** Percent-encoding (RFC 3986, 2.1). */
public final class Percent {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final Pattern STRAY = Pattern.compile("%(?![0-9a-fA-F]{2})");

    private Percent() {}

    /** Decodes to text, or fails with the reason. */
    public static String decode(String encoded) {
        if (encoded.indexOf('%') < 0) {
            return encoded;
        }
        if (STRAY.matcher(encoded).find()) {
            throw Problem.BAD_URL.because(
                    "Cannot percent-decode " + Text.quote(encoded) + ": a % must be followed by two hex digits.");
        }
        try {
            return UTF_8.newDecoder()
                    .decode(decodeLeniently(Bytes.utf8(encoded)).view())
                    .toString();
        } catch (CharacterCodingException e) {
            throw Problem.BAD_URL.because("Cannot percent-decode " + Text.quote(encoded) + ": it is not UTF-8.");
        }
    }

    /** Decodes as browsers do, leaving alone a % that starts no escape. */
    public static Bytes decodeLeniently(Bytes encoded) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(encoded.size());
        int i = 0;
        while (i < encoded.size()) {
            boolean escape = encoded.get(i) == '%'
                    && i + 2 < encoded.size()
                    && HexFormat.isHexDigit(encoded.get(i + 1))
                    && HexFormat.isHexDigit(encoded.get(i + 2));
            out.write(
                    escape
                            ? HexFormat.fromHexDigit(encoded.get(i + 1)) << 4
                                    | HexFormat.fromHexDigit(encoded.get(i + 2))
                            : encoded.get(i));
            i += escape ? 3 : 1;
        }
        return Bytes.wrap(out.toByteArray());
    }

    /** Escapes each % that starts no escape. */
    public static String escapeStrays(String text) {
        return STRAY.matcher(text).replaceAll("%25");
    }

    /** Escapes all but the unreserved characters. */
    public static String encode(String text) {
        return encode(text, c -> c < 0x80 && (Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0));
    }

    /** Escapes only what no URL can hold: spaces, control characters and all that is not ASCII. */
    public static String encodeIllegal(String text) {
        return encode(text, c -> c > 0x20 && c < 0x7f);
    }

    /** Escapes what a browser lets pass in a URL and {@code java.net.URI} does not. */
    public static String encodeForUri(String text) {
        return encode(escapeStrays(text), c -> c > 0x20 && c < 0x7f && "\"<>\\^`{|}".indexOf(c) < 0)
                .replaceAll("(?<!//)\\[([^\\[\\]]*+)]", "%5B$1%5D");
    }

    private static String encode(String text, IntPredicate kept) {
        StringBuilder out = new StringBuilder();
        for (byte b : text.getBytes(UTF_8)) {
            if (kept.test(b & 0xff)) {
                out.append((char) b);
            } else {
                out.append('%').append(HEX.toHexDigits(b));
            }
        }
        return out.toString();
    }
}
