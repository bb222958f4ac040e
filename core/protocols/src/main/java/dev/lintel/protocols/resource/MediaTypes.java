package dev.lintel.protocols.resource;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Media types: their syntax, and the one for a file name. */
public final class MediaTypes {
    private static final String NAME = "[A-Za-z0-9][A-Za-z0-9!#$&^_.+-]{0,126}";

    /** RFC 6838, 4.2, then any parameters in printable ASCII. */
    private static final Pattern FORM = Pattern.compile(NAME + "/" + NAME + "( *;[ -~]*)?");

    private static final Pattern EXTENSION = Pattern.compile("\\.([A-Za-z0-9]+)$");

    private static final Pattern TEXT = Pattern.compile("text/.+|.+[/+](json|xml|javascript)");

    private static final Set<String> UNKNOWN = Set.of("", "application/octet-stream");

    private MediaTypes() {}

    public static boolean isValid(String type) {
        return FORM.matcher(type).matches();
    }

    public static Optional<String> extensionOf(String fileName) {
        Matcher extension = EXTENSION.matcher(fileName);
        return extension.find() ? Optional.of(extension.group(1)) : Optional.empty();
    }

    /** By its extension, and plain bytes if that is unknown. */
    public static String ofFile(String name) {
        return extensionOf(name).flatMap(MediaTypes::ofExtension).orElse("application/octet-stream");
    }

    public static Optional<String> ofExtension(String extension) {
        return MimeDb.typeOf(extension.toLowerCase(Locale.ROOT));
    }

    /** A type with no parameters, in lower case. */
    public static String essenceOf(String contentType) {
        return contentType.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
    }

    public static boolean isText(String contentType) {
        return TEXT.matcher(essenceOf(contentType)).matches();
    }

    /** Whether bodies of this type are usually stored plain and shrink well. Bytes of no known type are not taken to. */
    public static boolean isCompressible(String contentType) {
        String essence = essenceOf(contentType);
        return isText(essence) || (!UNKNOWN.contains(essence) && MimeDb.isCompressible(essence));
    }
}
