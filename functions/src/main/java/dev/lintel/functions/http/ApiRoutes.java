package dev.lintel.functions.http;

import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The API's routes, as the features declare them. A path names its parameters in braces. */
public final class ApiRoutes {
    /** A failure, thrown or given, is answered as a problem. */
    public interface Handler {
        Uni<?> handle(HttpServerRequest request);
    }

    private final Map<String, Map<HttpMethod, Handler>> byPath = new TreeMap<>();

    /** For a handler that waits for nothing. */
    public static Handler atOnce(Consumer<HttpServerRequest> answer) {
        return request -> Uni.createFrom().voidItem().invoke(() -> answer.accept(request));
    }

    /** With its HEAD. */
    public ApiRoutes get(String path, Handler handler) {
        return on(HttpMethod.GET, path, handler).on(HttpMethod.HEAD, path, handler);
    }

    public ApiRoutes post(String path, Handler handler) {
        return on(HttpMethod.POST, path, handler);
    }

    public ApiRoutes on(HttpMethod method, String path, Handler handler) {
        if (byPath.computeIfAbsent(path, key -> new LinkedHashMap<>()).putIfAbsent(method, handler) != null) {
            throw new IllegalStateException(method + " " + path + " is declared twice");
        }
        return this;
    }

    /** By path, then by method. */
    public Map<String, Map<HttpMethod, Handler>> all() {
        return Collections.unmodifiableMap(byPath);
    }
}
