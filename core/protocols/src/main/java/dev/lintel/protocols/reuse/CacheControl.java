package dev.lintel.protocols.reuse;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.resource.Headers;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The directives of a {@code Cache-Control} header (RFC 9111, 5.2). A space separates them as a comma does, because
 * ERC-7774 itself writes {@code evm-events max-age=60}.
 */
public record CacheControl(List<Directive> directives) {
    private static final Pattern DIRECTIVE =
            Pattern.compile("([^\\s,=\"]++)(?:=(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"?|([^\\s,]*+)))?");
    private static final Pattern BARE = Pattern.compile("[A-Za-z0-9._-]+");
    private static final long MAX_SECONDS = 1L << 31;

    /** {@code name} is in lower case, and {@code value} is empty if there is none. */
    public record Directive(String name, String value) {
        @Override
        public String toString() {
            if (value.isEmpty()) {
                return name;
            }
            return name + "="
                    + (BARE.matcher(value).matches() ? value : '"' + value.replaceAll("[\"\\\\]", "\\\\$0") + '"');
        }
    }

    public static CacheControl of(Headers headers) {
        return parse(headers.joined("Cache-Control"));
    }

    public static CacheControl parse(String header) {
        return new CacheControl(DIRECTIVE
                .matcher(header)
                .results()
                .map(match -> new Directive(
                        match.group(1).toLowerCase(Locale.ROOT),
                        match.group(2) != null
                                ? match.group(2).replaceAll("\\\\(.)", "$1")
                                : requireNonNullElse(match.group(3), "")))
                .toList());
    }

    public boolean has(String name) {
        for (Directive directive : directives) {
            if (directive.name.equals(name)) {
                return true;
            }
        }
        return false;
    }

    public List<String> values(String name) {
        return directives.stream()
                .filter(directive -> directive.name.equals(name))
                .map(Directive::value)
                .toList();
    }

    /** The first such directive as a number of seconds. One that is not a number counts as zero (RFC 9111, 4.2.1). */
    public Optional<Duration> seconds(String name) {
        return values(name).stream().findFirst().map(CacheControl::deltaSeconds);
    }

    static Duration deltaSeconds(String text) {
        return text.matches("[0-9]+")
                ? Duration.ofSeconds(new BigInteger(text)
                        .min(BigInteger.valueOf(MAX_SECONDS))
                        .longValue())
                : Duration.ZERO;
    }

    @Override
    public String toString() {
        return directives.stream().map(Directive::toString).collect(joining(", "));
    }
}
