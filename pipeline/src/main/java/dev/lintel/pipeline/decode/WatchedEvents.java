package dev.lintel.pipeline.decode;

import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.client.Protocols;
import dev.lintel.protocols.wttp.WttpEvents;
import dev.lintel.schemas.CacheInvalidated;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The logs that the follower looks for, and which paths each of them clears. */
public final class WatchedEvents {
    /** ERC-7774. */
    private static final Signature CLEAR_PATH_CACHE = Signature.parse("ClearPathCache(string[])");

    /** ERC-1967. A beacon emits the first of these, and pages behind it depend on the beacon. */
    private static final Set<Bytes> UPGRADES = Set.of(
            Signature.parse("Upgraded(address)").topic(),
            Signature.parse("BeaconUpgraded(address)").topic());

    private static final WttpEvents WTTP = new WttpEvents(Protocols.WTTP_GENERATIONS);

    public static final Set<Bytes> SIGNATURES = Stream.of(Set.of(CLEAR_PATH_CACHE.topic()), UPGRADES, WTTP.signatures())
            .flatMap(Set::stream)
            .collect(Collectors.toUnmodifiableSet());

    /** Bounds a feed entry, and the time for which Redis is busy with one event. */
    private static final int MOST_PATH_TEXT = 16 * 1024;

    private WatchedEvents() {}

    static CacheInvalidated.Reason reasonOf(Log log) {
        return UPGRADES.contains(log.signature()) ? CacheInvalidated.Reason.UPGRADE : CacheInvalidated.Reason.EVENT;
    }

    /**
     * Empty if it changes nothing. An event that cannot be read clears the whole site, since clearing too much is always
     * safe. So does one that names too much, or that unfolds into more than twice its own size.
     */
    static List<String> pathsOf(Log log) {
        List<String> paths = namedBy(log);
        long text = paths.stream().mapToLong(String::length).sum();
        return text + 4L * paths.size() <= MOST_PATH_TEXT
                        && text <= 2L * log.data().size()
                ? paths
                : CacheInvalidated.ALL_PATHS;
    }

    private static List<String> namedBy(Log log) {
        if (log.signature().equals(CLEAR_PATH_CACHE.topic())) {
            return AbiDecoder.tryDecode(CLEAR_PATH_CACHE.parameters(), log.data())
                    .map(values -> values.list(0, String.class))
                    .orElse(CacheInvalidated.ALL_PATHS);
        }
        return UPGRADES.contains(log.signature()) ? CacheInvalidated.ALL_PATHS : WTTP.pathsOf(log);
    }
}
