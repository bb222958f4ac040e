package dev.lintel.protocols.reuse;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import java.util.function.UnaryOperator;

/**
 * A path and query in the one spelling that all its equivalents share (ERC-7774): no slash at the end, parameters in
 * order of name and value, and everything but unreserved characters escaped.
 */
public record CachePath(@JsonValue String text) {
    public static final CachePath ROOT = new CachePath("/");

    /** Sites put file names in events unescaped, so "a%20b" may mean itself or "a b". Both get one spelling. */
    private static final int DECODING_ROUNDS = 3;

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public CachePath {}

    public static CachePath of(PathQuery written) {
        return new CachePath(spell(written, CachePath::normal));
    }

    /** Spells a path, with the given treatment of its segments and of its parameters' values. */
    static String spell(PathQuery written, UnaryOperator<String> part) {
        String path = written.segments().stream().map(part).collect(joining("/", "/", ""));
        String query = written.rawParameters().stream()
                .map(each -> normal(each.name()) + "=" + part.apply(each.value()))
                .sorted()
                .collect(joining("&"));
        return query.isEmpty() ? path : path + "?" + query;
    }

    static String normal(String part) {
        Bytes decoded = Bytes.utf8(part);
        for (int round = 0; round < DECODING_ROUNDS; round++) {
            decoded = Percent.decodeLeniently(decoded);
        }
        // A plus is a space in a query but not in an unescaped event. Taking it for one everywhere clears both.
        return Percent.encode(decoded.text().replace('+', ' '));
    }
}
