package dev.lintel.protocols.wttp;

import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A path's {@code HeaderInfo}: how it is cached, who may do what to it, and where it redirects. */
public record SiteHeader(Caching cache, Access cors, Redirect redirect) {
    /** In the order in which a site numbers them. */
    public static final List<String> CACHE_PRESETS =
            List.of("none", "no-cache", "default", "short", "medium", "long", "permanent");

    public static final List<String> CORS_PRESETS =
            List.of("none", "public", "restricted", "api", "mixed-access", "private");

    private static final List<WttpMethod> METHODS = List.of(WttpMethod.values());
    private static final Set<WttpMethod> READS =
            Set.of(WttpMethod.HEAD, WttpMethod.GET, WttpMethod.OPTIONS, WttpMethod.LOCATE);

    public record Caching(boolean immutableFlag, int preset, String custom) {}

    /** A method that has no role here is the admin's alone. */
    public record Access(Set<WttpMethod> methods, Map<WttpMethod, Role> roles, int preset, String custom) {}

    public record Redirect(int code, String location) {
        public static final Redirect NONE = new Redirect(0, "");
    }

    /** The three that WTTP's documents describe. With each, anyone may read. */
    public enum Preset {
        STATIC_WEBSITE("medium", "restricted"),
        DYNAMIC_API("no-cache", "api"),
        /** It turns the writing methods off. It leaves {@code immutableFlag} alone, which would stop reads as well. */
        IMMUTABLE("permanent", "public");

        private final String cache;
        private final String cors;

        Preset(String cache, String cors) {
            this.cache = cache;
            this.cors = cors;
        }

        public SiteHeader writableBy(Role writers) {
            return new SiteHeader(
                    new Caching(false, CACHE_PRESETS.indexOf(cache), ""),
                    new Access(
                            this == IMMUTABLE ? READS : Set.copyOf(METHODS),
                            METHODS.stream()
                                    .collect(Collectors.toMap(
                                            method -> method,
                                            method -> READS.contains(method) ? Role.PUBLIC : writers)),
                            CORS_PRESETS.indexOf(cors),
                            ""),
                    Redirect.NONE);
        }
    }

    public static boolean isOrigin(String text) {
        return PresetHeaders.ORIGIN.matcher(text).matches();
    }

    static SiteHeader decode(Values header) {
        Values cache = header.tuple(0);
        Values cors = header.tuple(1);
        List<Bytes> roles = cors.list(1, Bytes.class);
        return new SiteHeader(
                new Caching(cache.flag(0), cache.number(1).intValue(), cache.string(2)),
                new Access(
                        IntStream.range(0, METHODS.size())
                                .filter(cors.number(0)::testBit)
                                .mapToObj(METHODS::get)
                                .collect(Collectors.toSet()),
                        IntStream.range(0, Math.min(roles.size(), METHODS.size()))
                                .boxed()
                                .collect(Collectors.toMap(METHODS::get, i -> new Role(roles.get(i)))),
                        cors.number(2).intValue(),
                        cors.string(3)),
                new Redirect(
                        header.tuple(2).number(0).intValue(), header.tuple(2).string(1)));
    }

    Values encode() {
        int mask = cors.methods.stream()
                .mapToInt(method -> 1 << METHODS.indexOf(method))
                .sum();
        return Values.of(
                Values.of(cache.immutableFlag, BigInteger.valueOf(cache.preset), cache.custom),
                Values.of(
                        BigInteger.valueOf(mask),
                        Values.from(
                                METHODS.stream().map(method -> roleOf(method).id())),
                        BigInteger.valueOf(cors.preset),
                        cors.custom),
                Values.of(BigInteger.valueOf(redirect.code), redirect.location));
    }

    public Role roleOf(WttpMethod method) {
        return cors.roles.getOrDefault(method, Role.ADMIN);
    }

    public int textBytes() {
        return Bytes.utf8(cache.custom + cors.custom + redirect.location).size();
    }
}
