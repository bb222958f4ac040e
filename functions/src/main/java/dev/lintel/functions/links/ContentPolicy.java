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
                                && BY_PRECEDENCE.stream()
                                        .map(policy::get)
                                        .filter(Objects::nonNull)
                                        .limit(1)
                                        .allMatch(ContentPolicy::hasInline));
    }

    /** Whether it allows styles in a page by their hashes, so that an edit would have them refused. */
    static boolean pinsStyles(String header) {
        return Stream.of(header.toLowerCase(Locale.ROOT).split(","))
                .flatMap(policy -> directives(policy).entrySet().stream())
                .filter(directive -> directive.getKey().startsWith("style-src")
                        || directive.getKey().equals("default-src"))
                .flatMap(directive -> directive.getValue().stream())
                .anyMatch(source -> source.startsWith("'sha"));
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
