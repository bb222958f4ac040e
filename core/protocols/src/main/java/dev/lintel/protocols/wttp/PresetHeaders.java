package dev.lintel.protocols.wttp;

import dev.lintel.protocols.resource.Header;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Turns the cache and CORS parts of a site's header into HTTP's. WTTP names the presets, and leaves their values to us. */
final class PresetHeaders {
    /** NONE, NO_CACHE, DEFAULT, SHORT, MEDIUM, LONG, PERMANENT. By default a browser asks each time, and gets a 304. */
    private static final List<String> CACHE = List.of(
            "",
            "no-store",
            "public, no-cache",
            "public, max-age=60",
            "public, max-age=3600",
            "public, max-age=86400",
            "public, max-age=31536000, immutable");

    private static final Set<Integer> SAME_ORIGIN_ONLY =
            Set.of(SiteHeader.CORS_PRESETS.indexOf("restricted"), SiteHeader.CORS_PRESETS.indexOf("private"));
    static final Pattern ORIGIN = Pattern.compile("\\*|[a-z][a-z0-9+.-]*://[^\\s/;']+");
    private static final Pattern POLICY = Pattern.compile("-src\\b|frame-ancestors");

    private PresetHeaders() {}

    static List<Header> cache(SiteHeader.Caching cache) {
        int preset = cache.immutableFlag() ? CACHE.size() - 1 : cache.preset();
        String value = !cache.custom().isBlank() ? cache.custom() : preset < CACHE.size() ? CACHE.get(preset) : "";
        return value.isEmpty() ? List.of() : List.of(new Header("Cache-Control", value));
    }

    /**
     * WTTP's own tools put a content security policy in the custom value, so that is taken for one if it reads as one,
     * and for a list of origins otherwise.
     */
    static List<Header> cors(SiteHeader.Access cors) {
        String custom = cors.custom();
        boolean isPolicy = POLICY.matcher(custom).find();
        List<String> origins = isPolicy
                ? List.of()
                : Stream.of(custom.split("[\\s,]+"))
                        .filter(word -> ORIGIN.matcher(word).matches())
                        .toList();
        if (origins.isEmpty() && !SAME_ORIGIN_ONLY.contains(cors.preset())) {
            origins = List.of("*");
        }
        Stream<Header> policy = isPolicy ? Stream.of(new Header("Content-Security-Policy", custom)) : Stream.empty();
        return Stream.concat(policy, origins.stream().map(origin -> new Header("Access-Control-Allow-Origin", origin)))
                .toList();
    }
}
