package dev.lintel.protocols.site;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Collectors;

/** Every protocol that is on the class path. */
public final class SiteProtocols {
    /** In the order in which they are asked whether a request is theirs. */
    public static final List<SiteProtocol> ALL =
            ServiceLoader.load(SiteProtocol.class, SiteProtocol.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get)
                    .sorted(Comparator.comparing(protocol -> protocol.forms().takesAnyHost()))
                    .toList();

    /** Two protocols that claim one scheme stop the start. */
    private static final Map<String, SiteProtocol> BY_SCHEME = ALL.stream()
            .flatMap(protocol -> protocol.schemes().stream().map(scheme -> Map.entry(scheme, protocol)))
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

    private SiteProtocols() {}

    /** In alphabetical order. */
    public static List<String> schemes() {
        return BY_SCHEME.keySet().stream().sorted().toList();
    }

    /** Throws {@code Problem.BAD_URL} if no protocol has this scheme. */
    public static SiteProtocol of(String scheme) {
        SiteProtocol protocol = BY_SCHEME.get(scheme);
        if (protocol == null) {
            String usual = BY_SCHEME.values().stream()
                    .map(known -> known.schemes().get(0) + "://")
                    .distinct()
                    .sorted()
                    .collect(joining(" or "));
            throw Problem.BAD_URL.because(
                    "A URL with the scheme " + Text.quote(scheme) + " is not a " + usual + " URL.");
        }
        return protocol;
    }
}
