package dev.lintel.protocols.resource;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.lintel.protocols.failure.Problem;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Header fields in order. Names are matched in any letter case. */
public record Headers(@JsonValue List<Header> fields) {
    public static final Headers NONE = new Headers(List.of());

    private static final int MAX_SIZE = 32 * 1024;
    private static final Pattern TOKEN = Pattern.compile("[!#$%&'*+.^_`|~0-9A-Za-z-]+");
    private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08\\x0a-\\x1f\\x7f-\\x9f\\u2028\\u2029]");

    /** RFC 9110, 7.6.1, and the length, which whoever sends the body must work out. */
    private static final Set<String> OF_ONE_CONNECTION = Set.of(
            "connection",
            "keep-alive",
            "proxy-connection",
            "proxy-authenticate",
            "proxy-authorization",
            "te",
            "trailer",
            "transfer-encoding",
            "upgrade",
            "content-length");

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Headers {
        fields = List.copyOf(fields);
    }

    public static Headers of(String name, String value) {
        return new Headers(List.of(new Header(name, value)));
    }

    /** Keeps those of a contract's headers that are well formed and are about the resource, not the connection. */
    public static Headers untrusted(List<Header> sent) {
        if (sent.stream()
                        .mapToLong(header ->
                                header.name().length() + header.value().length() + 4L)
                        .sum()
                > MAX_SIZE) {
            throw Problem.OVER_LIMIT.because(
                    "The contract's headers are larger than the limit of " + MAX_SIZE + " bytes.");
        }
        Headers wellFormed = new Headers(sent.stream()
                .filter(header -> TOKEN.matcher(header.name()).matches()
                        && !CONTROL.matcher(header.value()).find())
                .map(header -> new Header(header.name(), header.value().trim()))
                .toList());
        Set<String> nominated = Stream.of(
                        wellFormed.joined("Connection").toLowerCase(Locale.ROOT).split(","))
                .map(String::strip)
                .collect(Collectors.toSet());
        return wellFormed.without(name -> OF_ONE_CONNECTION.contains(name) || nominated.contains(name));
    }

    public Optional<String> first(String name) {
        for (Header header : fields) {
            if (header.is(name)) {
                return Optional.of(header.value());
            }
        }
        return Optional.empty();
    }

    /** All the values of a field as one comma-separated list, which is empty if there are none. */
    public String joined(String name) {
        StringJoiner values = new StringJoiner(", ");
        for (Header header : fields) {
            if (header.is(name)) {
                values.add(header.value());
            }
        }
        return values.toString();
    }

    public Headers with(String name, String value) {
        return new Headers(Stream.concat(fields.stream(), Stream.of(new Header(name, value)))
                .toList());
    }

    public Headers without(String name) {
        return without(name::equalsIgnoreCase);
    }

    /** Drops the fields whose lower-case name passes the test. */
    public Headers without(Predicate<String> dropped) {
        return new Headers(fields.stream()
                .filter(header -> !dropped.test(header.name().toLowerCase(Locale.ROOT)))
                .toList());
    }
}
