package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.ChainId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Says that {@code <scheme>://<name>[:<chain>]/} is served at {@code <name>.<chain>[.<label>].<domain>/} and at {@code
 * <domain>[/<label>]/<name>:<chain>/}. It is plain data, because the script that is put into pages follows it too.
 *
 * @param label empty for the one protocol that has none
 * @param chainByEnding the chain of a name with this ending, where that is not the default
 */
public record LinkForm(List<String> schemes, String label, ChainId defaultChain, Map<String, ChainId> chainByEnding) {
    /** Each is written into patterns and into the script as it is. */
    public LinkForm {
        if (!Stream.concat(schemes.stream(), Stream.of(label)).allMatch(word -> word.matches("[a-z0-9]*"))
                || !chainByEnding.keySet().stream().allMatch(ending -> ending.matches("[a-z0-9.-]+"))) {
            throw new IllegalArgumentException("schemes, labels and endings are lower-case letters and digits");
        }
    }

    public ChainId chainOf(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return chainByEnding.entrySet().stream()
                .filter(ending -> lower.endsWith(ending.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(defaultChain);
    }

    /** What follows the chain in a host, with its dot. */
    public String hostSuffix() {
        return label.isEmpty() ? "" : "." + label;
    }

    /** What comes before the site in a path, with its slash. */
    public String pathPrefix() {
        return label.isEmpty() ? "" : "/" + label;
    }
}
