package dev.lintel.functions.links;

import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;

/** What a browser means to do with a response, from its Fetch Metadata headers. */
public enum FetchDestination {
    /** Also that of a client which does not say. */
    DOCUMENT,
    STYLE,
    /** Bytes that a script or a hash may count on. */
    OTHER;

    /** For {@code Vary}. */
    public static final String HEADERS = "Sec-Fetch-Dest, Sec-Fetch-Mode";

    private static final CharSequence DEST = AsciiString.cached("sec-fetch-dest");
    private static final CharSequence MODE = AsciiString.cached("sec-fetch-mode");

    /** A navigation that a service worker passes on may have no destination, and keeps its mode. */
    public static FetchDestination of(MultiMap headers) {
        String destination = headers.get(DEST);
        if (destination == null || "navigate".equals(headers.get(MODE))) {
            return DOCUMENT;
        }
        return switch (destination) {
            case "document", "iframe", "frame", "fencedframe", "embed", "object" -> DOCUMENT;
            case "style" -> STYLE;
            default -> OTHER;
        };
    }
}
