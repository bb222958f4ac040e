package dev.lintel.functions.http;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One page of a list. {@code next} is null on the last. */
public record Paging<T>(@Nullable String next, List<T> items) {
    /** {@code found} was asked for with one more than the limit, which is how the last page is known. */
    public static <T> Paging<T> of(List<T> found, int limit, Function<T, String> cursor) {
        return found.size() > limit
                ? new Paging<>(cursor.apply(found.get(limit - 1)), found.subList(0, limit))
                : new Paging<>(null, found);
    }

    public <R> List<R> as(Function<T, R> view) {
        return items.stream().map(view).toList();
    }
}
