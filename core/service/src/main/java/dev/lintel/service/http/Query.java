package dev.lintel.service.http;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.PathQuery;
import io.vertx.core.http.HttpServerRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The query of an API request. A parameter that the route does not know is refused, so that a typo is not ignored. */
public final class Query {
    public static final int DEFAULT_PAGE = 100;

    private static final int LARGEST_PAGE = 1000;

    private final Map<String, String> values = new HashMap<>();

    public Query(HttpServerRequest request, String... known) {
        for (PathQuery.Parameter parameter : new PathQuery(request.uri()).parameters()) {
            if (!List.of(known).contains(parameter.name())) {
                throw Problem.BAD_REQUEST.because("Unknown parameter " + Text.quote(parameter.name())
                        + ". This route takes " + String.join(", ", known) + ", with their values percent-encoded.");
            }
            if (values.put(parameter.name(), parameter.value()) != null) {
                throw Problem.BAD_REQUEST.because("The parameter " + parameter.name() + " is given twice.");
            }
        }
    }

    public static LintelException missing(String name) {
        return Problem.BAD_REQUEST.because("The parameter " + name + " is missing.");
    }

    /** The size of a page. */
    public int limit() {
        return parsed("limit", text -> number(text, 1, LARGEST_PAGE), "a number from 1 to " + LARGEST_PAGE)
                .map(Long::intValue)
                .orElse(DEFAULT_PAGE);
    }

    /** The cursor of a list whose cursors are numbers. */
    public Optional<Long> position() {
        return parsed("after", text -> number(text, 0, Long.MAX_VALUE), "a cursor from this list");
    }

    public static Optional<Long> number(String text, long least, long most) {
        return Optional.of(text)
                .filter(it -> it.matches("[0-9]{1,18}"))
                .map(Long::valueOf)
                .filter(it -> it >= least && it <= most);
    }

    public Optional<String> text(String name) {
        return Optional.ofNullable(values.get(name)).filter(value -> !value.isEmpty());
    }

    /** {@code expected} finishes the sentence "it must be". */
    public <T> Optional<T> parsed(String name, Function<String, Optional<T>> parser, String expected) {
        return text(name)
                .map(value -> parser.apply(value)
                        .orElseThrow(() -> Problem.BAD_REQUEST.because(
                                name + " must be " + expected + ", not " + Text.quote(value) + ".")));
    }
}
