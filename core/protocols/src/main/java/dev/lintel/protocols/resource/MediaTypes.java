package dev.lintel.protocols.resource;

import io.vertx.core.http.impl.MimeMapping;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Media types: their syntax, and the one for a file name. */
public final class MediaTypes {
    private static final String NAME = "[A-Za-z0-9][A-Za-z0-9!#$&^_.+-]{0,126}";

    /** RFC 6838, 4.2, then any parameters in printable ASCII. */
    private static final Pattern FORM = Pattern.compile(NAME + "/" + NAME + "( *;[ -~]*)?");

    private static final Pattern EXTENSION = Pattern.compile("\\.([A-Za-z0-9]+)$");

    /** Where IANA's registry is ahead of Vert.x's table. */
    private static final Map<String, String> NEWER = Map.of(
            "js",
            "text/javascript",
            "mjs",
            "text/javascript",
            "wasm",
            "application/wasm",
            "avif",
            "image/avif",
            "webp",
            "image/webp",
            "woff",
            "font/woff",
            "woff2",
            "font/woff2",
            "md",
            "text/markdown",
            "webmanifest",
            "application/manifest+json",
            "glb",
            "model/gltf-binary");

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
        String lower = extension.toLowerCase(Locale.ROOT);
        return Optional.ofNullable(NEWER.getOrDefault(lower, MimeMapping.getMimeTypeForExtension(lower)));
    }
}
