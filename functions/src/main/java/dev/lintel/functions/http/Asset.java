package dev.lintel.functions.http;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.runtime.Resources;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.Optional;

/** A file that is packaged with Lintel. A browser asks for it each time, and mostly gets a 304. */
public record Asset(String contentType, Bytes body, String etag) {
    public static Optional<Asset> optional(Class<?> owner, String name) {
        return Optional.ofNullable(owner.getResource(name))
                .map(found -> of(MediaTypes.ofFile(name), Resources.text(owner, name)));
    }

    public static Asset of(String type, String text) {
        Bytes body = Bytes.utf8(text);
        return new Asset(
                type + "; charset=utf-8", body, '"' + body.sha256().slice(0, 12).hex() + '"');
    }

    public void send(HttpServerRequest request) {
        HttpServerResponse response = request.response().putHeader("ETag", etag).putHeader("Cache-Control", "no-cache");
        if (EntityTags.ifNoneMatch(request.headers(), etag)) {
            response.setStatusCode(304).end();
        } else {
            Replies.bytes(request, contentType, body);
        }
    }
}
