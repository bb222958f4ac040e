package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.reuse.PathPattern;
import java.util.List;

/** What {@code clear.lua} takes. */
record Clearing(Address contract, boolean everything, List<String> literals, List<String> wildcards) {
    /** Wildcards are matched at each lookup. A longer one clears the site instead. */
    private static final int LONGEST_WILDCARD = 256;

    static Clearing of(Address contract, List<PathPattern> patterns) {
        return new Clearing(
                contract,
                patterns.stream()
                        .anyMatch(pattern -> pattern.equals(PathPattern.EVERYTHING)
                                || (!pattern.isLiteral() && pattern.text().length() > LONGEST_WILDCARD)),
                patterns.stream()
                        .filter(PathPattern::isLiteral)
                        .map(PathPattern::text)
                        .toList(),
                patterns.stream()
                        .filter(pattern -> !pattern.isLiteral())
                        .map(PathPattern::text)
                        .toList());
    }
}
