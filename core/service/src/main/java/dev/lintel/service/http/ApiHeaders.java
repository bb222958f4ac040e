package dev.lintel.service.http;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.Bytes;
import io.vertx.core.MultiMap;

/** The headers of every answer of the API that has a body. */
public final class ApiHeaders {
    public static final String JSON = "application/json";

    private ApiHeaders() {}

    /** It is not to be stored, unless the route has said otherwise. */
    public static MultiMap set(MultiMap headers, String contentType, Bytes body) {
        return headers.set("Content-Type", contentType)
                .set("Content-Length", Integer.toString(body.size()))
                .set("Cache-Control", requireNonNullElse(headers.get("Cache-Control"), "no-store"))
                .set("X-Content-Type-Options", "nosniff");
    }
}
