package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two-byte codes by which a site says what a file is. */
public record FileProperties(Bytes type, Bytes charset, Bytes encoding, Bytes language) {
    private static final Bytes UNSET = Bytes.fromHex("0x0000");
    private static final Bytes JUST_BYTES = Bytes.fromHex("0x6273");
    private static final Bytes IDENTITY = Bytes.fromHex("0x6964");
    private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset\\s*=\\s*\"?([^\\s;\"]+)");

    private static final Map<String, String> SYNONYMS = Map.of(
            "text/javascript", "application/javascript",
            "text/xml", "application/xml",
            "image/vnd.microsoft.icon", "image/x-icon");

    public static final FileProperties NONE = new FileProperties(UNSET, UNSET, UNSET, UNSET);

    /** A type that WTTP has no code for is stored as plain bytes. Any other value with no code is refused. */
    public static FileProperties of(String contentType, Optional<String> encoding, Optional<String> language) {
        Matcher charset = CHARSET.matcher(contentType);
        return new FileProperties(
                CurrentSites.CODES.codeOf("type", essence(contentType)).orElse(JUST_BYTES),
                charset.find() ? required("charset", charset.group(1)) : UNSET,
                encoding.filter(name -> !name.equalsIgnoreCase("identity"))
                        .map(name -> required("encoding", name))
                        .orElse(IDENTITY),
                language.map(tag -> tag.split("-", 2))
                        .map(parts -> Bytes.concat(List.of(
                                required("language", parts[0]),
                                parts.length == 1 ? UNSET.from(1) : required("region", parts[1]))))
                        .orElse(UNSET));
    }

    /** A sentence, if a file with these codes at this path will not be served as the type that was meant. */
    public Optional<String> differenceFrom(String contentType, String path) {
        return Optional.of(essence(CurrentSites.CODES.contentType(type, charset, path)))
                .filter(served -> !served.equals(essence(contentType)))
                .map(served -> "WTTP has no code for the type " + Text.quote(essence(contentType))
                        + ", so the file will be served as " + served + ".");
    }

    private static String essence(String contentType) {
        String name = contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        return SYNONYMS.getOrDefault(name, name);
    }

    private static Bytes required(String kind, String value) {
        return CurrentSites.CODES
                .codeOf(kind, value)
                .orElseThrow(
                        () -> Problem.BAD_REQUEST.because("WTTP has no code for the " + kind + " " + Text.quote(value)
                                + ". It has " + String.join(", ", CurrentSites.CODES.valuesOf(kind)) + "."));
    }
}
