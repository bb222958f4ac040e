package dev.lintel.functions.http;

import io.vertx.core.MultiMap;
import java.util.stream.Stream;

/** Reads the lists of tags in a request's conditions (RFC 9110, 13.1). */
public final class EntityTags {
    private EntityTags() {}

    /** Whether {@code If-Match} lists a strong tag, which has its quotes. */
    public static boolean ifMatch(MultiMap request, String etag) {
        return tags(request, "If-Match").anyMatch(tag -> tag.equals("*") || tag.equals(etag));
    }

    /** The same for {@code If-None-Match}, where a tag that a proxy has made weak counts too. */
    public static boolean ifNoneMatch(MultiMap request, String etag) {
        return tags(request, "If-None-Match")
                .anyMatch(tag -> tag.equals("*") || tag.equals(etag) || tag.equals("W/" + etag));
    }

    private static Stream<String> tags(MultiMap request, String header) {
        return request.getAll(header).stream()
                .flatMap(value -> Stream.of(value.split(",")))
                .map(String::strip);
    }
}
