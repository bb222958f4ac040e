package dev.lintel.pipeline.decode;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.site.SiteEvents;
import dev.lintel.protocols.site.SiteProtocol;
import dev.lintel.protocols.site.SiteProtocols;
import dev.lintel.schemas.CacheInvalidated;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The logs that the follower looks for, and which paths each of them clears. */
public final class WatchedEvents {

    /** ERC-1967. A beacon emits the first of these, and pages behind it depend on the beacon. */
    private static final Set<Bytes> UPGRADES = Set.of(
            Signature.parse("Upgraded(address)").topic(),
            Signature.parse("BeaconUpgraded(address)").topic());

    /** By first topic, the protocols that give a log a meaning. */
    private static final Map<Bytes, List<SiteEvents>> READERS = SiteProtocols.ALL.stream()
            .map(SiteProtocol::events)
            .flatMap(events -> events.signatures().stream().map(topic -> Map.entry(topic, events)))
            .collect(Collectors.groupingBy(
                    Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())));

    public static final Set<Bytes> SIGNATURES =
            Stream.concat(UPGRADES.stream(), READERS.keySet().stream()).collect(Collectors.toUnmodifiableSet());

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
        List<SiteEvents> readers = READERS.get(log.signature());
        return readers == null || UPGRADES.contains(log.signature())
                ? CacheInvalidated.ALL_PATHS
                : readers.stream()
                        .flatMap(reader -> reader.pathsOf(log).stream())
                        .toList();
    }
}
