package dev.lintel.protocols.wttp;

import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.resource.Header;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns the cache and CORS parts of a site's header into HTTP's. WTTP names the presets, and leaves their values to us. */
final class Presets {
    /** NONE, NO_CACHE, DEFAULT, SHORT, MEDIUM, LONG, PERMANENT. By default a browser asks each time, and gets a 304. */
    private static final List<String> CACHE = List.of(
            "",
            "no-store",
            "public, no-cache",
            "public, max-age=60",
            "public, max-age=3600",
            "public, max-age=86400",
            "public, max-age=31536000, immutable");

    private static final Set<Integer> SAME_ORIGIN_ONLY = Set.of(2, 5);
    static final Pattern ORIGIN = Pattern.compile("\\*|[a-z][a-z0-9+.-]*://[^\\s/;']+");
    private static final Pattern POLICY = Pattern.compile("-src\\b|frame-ancestors");

    private Presets() {}

    /** From the immutable flag, the preset and the custom value. */
    static List<Header> cache(Values cache) {
        int preset = cache.flag(0) ? CACHE.size() - 1 : cache.number(1).intValue();
        String value = !cache.string(2).isBlank() ? cache.string(2) : preset < CACHE.size() ? CACHE.get(preset) : "";
        return value.isEmpty() ? List.of() : List.of(new Header("Cache-Control", value));
    }

    /**
     * From the methods, their roles, the preset and the custom value. WTTP's own tools put a content security policy in
     * the last of these, so it is taken for one if it reads as one, and for a list of origins otherwise.
     */
    static List<Header> cors(Values cors) {
        String custom = cors.string(3);
        boolean isPolicy = POLICY.matcher(custom).find();
        List<String> origins = isPolicy
                ? List.of()
                : Stream.of(custom.split("[\\s,]+"))
                        .filter(word -> ORIGIN.matcher(word).matches())
                        .toList();
        if (origins.isEmpty() && !SAME_ORIGIN_ONLY.contains(cors.number(2).intValue())) {
            origins = List.of("*");
        }
        Stream<Header> policy = isPolicy ? Stream.of(new Header("Content-Security-Policy", custom)) : Stream.empty();
        return Stream.concat(policy, origins.stream().map(origin -> new Header("Access-Control-Allow-Origin", origin)))
                .toList();
    }
}
