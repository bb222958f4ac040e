package dev.lintel.pipeline.decode;

import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.schemas.CacheInvalidated;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The logs that the follower looks for, and which paths each of them clears. */
public final class WatchedEvents {
    /** ERC-7774. */
    private static final Signature CLEAR_PATH_CACHE = Signature.parse("ClearPathCache(string[])");

    /** ERC-1967. A beacon emits the first of these, and pages behind it depend on the beacon. */
    private static final Signature UPGRADED = Signature.parse("Upgraded(address)");

    private static final Signature BEACON_UPGRADED = Signature.parse("BeaconUpgraded(address)");

    public static final Set<Bytes> SIGNATURES =
            Set.of(CLEAR_PATH_CACHE.topic(), UPGRADED.topic(), BEACON_UPGRADED.topic());

    /** Bounds a feed entry, and the time for which Redis is busy with one event. */
    private static final int MOST_PATH_TEXT = 16 * 1024;

    private WatchedEvents() {}

    static CacheInvalidated.Reason reasonOf(Log log) {
        return log.signature().equals(CLEAR_PATH_CACHE.topic())
                ? CacheInvalidated.Reason.EVENT
                : CacheInvalidated.Reason.UPGRADE;
    }

    /** An event that cannot be read, or that names too much, clears the whole site: clearing too much is always safe. */
    static List<String> pathsOf(Log log) {
        return Optional.of(log)
                .filter(it -> reasonOf(it) == CacheInvalidated.Reason.EVENT)
                .flatMap(it -> AbiDecoder.tryDecode(CLEAR_PATH_CACHE.parameters(), it.data()))
                .map(values -> values.list(0, String.class))
                .filter(paths ->
                        paths.stream().mapToLong(path -> path.length() + 4L).sum()
                                <= Math.min(MOST_PATH_TEXT, log.data().size()))
                .orElse(CacheInvalidated.ALL_PATHS);
    }
}
