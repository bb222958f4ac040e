package dev.lintel.functions.site;

import dev.lintel.protocols.reuse.CacheControl;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;

/** What a request's {@code Cache-Control} asks of the gateway. */
final class RequestDirectives {
    private RequestDirectives() {}

    /** Whether the client wants the chain's own bytes, with no link rewritten. */
    static boolean wantsExactBytes(MultiMap headers) {
        return has(headers, "no-transform");
    }

    /** Whether it wants the present state, as a hard reload does. A plain reload sends {@code max-age=0}, which a hit meets. */
    static boolean wantsReload(MultiMap headers) {
        return has(headers, "no-cache");
    }

    private static boolean has(MultiMap headers, String directive) {
        return headers.contains(HttpHeaders.CACHE_CONTROL)
                && CacheControl.parse(String.join(",", headers.getAll(HttpHeaders.CACHE_CONTROL)))
                        .has(directive);
    }
}
