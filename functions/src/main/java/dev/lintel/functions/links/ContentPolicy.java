package dev.lintel.functions.links;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a content security policy as a browser does (CSP 3, sections 6.7.3.2 and 6.8.3). */
final class ContentPolicy {
    private static final List<String> BY_PRECEDENCE = List.of("script-src-elem", "script-src", "default-src");

    private ContentPolicy() {}

    /** Whether an inline script with no nonce would run. A header may hold several policies, and all must agree. */
    static boolean allowsInline(String header) {
        return Stream.of(header.toLowerCase(Locale.ROOT).split(","))
                .map(ContentPolicy::directives)
                .allMatch(policy ->
                        policy.getOrDefault("sandbox", List.of("allow-scripts")).contains("allow-scripts")
                                && inForce(policy, BY_PRECEDENCE).allMatch(ContentPolicy::hasInline));
    }

    /** Whether it allows styles in a page by their hashes, so that an edit would have them refused. */
    static boolean pinsStyles(String header) {
        return Stream.of(header.toLowerCase(Locale.ROOT).split(","))
                .map(ContentPolicy::directives)
                .flatMap(policy -> Stream.of("style-src-elem", "style-src-attr")
                        .flatMap(own -> inForce(policy, List.of(own, "style-src", "default-src"))))
                .flatMap(List::stream)
                .anyMatch(source -> source.startsWith("'sha"));
    }

    private static Stream<List<String>> inForce(Map<String, List<String>> policy, List<String> byPrecedence) {
        return byPrecedence.stream().map(policy::get).filter(Objects::nonNull).limit(1);
    }

    private static boolean hasInline(List<String> sources) {
        return sources.contains("'unsafe-inline'")
                && sources.stream().noneMatch(source -> source.matches("'(nonce-|sha[0-9]+-|strict-dynamic).*"));
    }

    private static Map<String, List<String>> directives(String policy) {
        return Stream.of(policy.split(";"))
                .map(directive -> List.of(directive.strip().split("\\s+")))
                .collect(Collectors.toMap(words -> words.get(0), words -> words, (first, repeated) -> first));
    }
}
