package dev.lintel.functions.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.schemas.Json;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Writes one page of a list. */
public final class Paging {
    private Paging() {}

    /** {@code found} was asked for with one more than the limit, which is how the last page is known. */
    public static <T> ObjectNode of(
            String name,
            List<T> found,
            int limit,
            Function<T, String> cursor,
            Function<T, Optional<ObjectNode>> describe) {
        ObjectNode page = Json.object().put("next", found.size() > limit ? cursor.apply(found.get(limit - 1)) : null);
        found.stream().limit(limit).map(describe).flatMap(Optional::stream).forEach(page.putArray(name)::add);
        return page;
    }
}
