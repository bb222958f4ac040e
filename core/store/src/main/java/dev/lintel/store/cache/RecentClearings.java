package dev.lintel.store.cache;

import dev.lintel.protocols.chain.Address;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which contracts a chain's last invalidations were for, so that an event costs the pages of other sites nothing.
 *
 * @param text {@code FLOOR UP_TO}, and then {@code CONTRACT:TICK} for each contract that was cleared after the first of those
 *     ticks and up to the second. A contract goes by its last eight digits, since taking one for another only costs a lookup. It
 *     comes with every lookup and is seldom needed, so it is kept as text
 */
public record RecentClearings(String text) {
    private static final int DIGITS = 8;

    /** Whether it is certain that none of these contracts was cleared after one tick and up to another. */
    boolean spare(Stream<Address> contracts, long after, long upTo) {
        String[] words = text.split(" ", -1);
        // Another writer, such as an earlier release, may have moved the tick without a word here.
        if (words.length < 2 || after < Long.parseLong(words[0]) || after > upTo || upTo != Long.parseLong(words[1])) {
            return false;
        }
        Set<String> cleared = Stream.of(words)
                .skip(2)
                .filter(entry -> Long.parseLong(entry.substring(DIGITS + 1)) > after)
                .map(entry -> entry.substring(0, DIGITS))
                .collect(Collectors.toSet());
        return contracts.map(Address::hex).noneMatch(hex -> cleared.contains(hex.substring(hex.length() - DIGITS)));
    }
}
