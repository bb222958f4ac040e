package dev.lintel.pipeline.decode;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Log;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventRetracted;
import dev.lintel.schemas.EventType;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Says what a step of the follower means. The same step always gives the same events, with the same ids. */
public final class Decoder {
    private static final String UNDONE = ":reorg";

    private Decoder() {}

    public static CloudEvent<ChainAdvanced> decode(ChainObserved seen) {
        Stream<CloudEvent<CacheInvalidated>> undone =
                seen.removedLogs().stream().map(log -> invalidation(seen, log, UNDONE, CacheInvalidated.Reason.REORG));
        Stream<CloudEvent<CacheInvalidated>> added =
                seen.logs().stream().map(log -> invalidation(seen, log, "", WatchedEvents.reasonOf(log)));
        return ChainAdvanced.event(seen.chainId(), seen.move(), distinct(Stream.concat(undone, added)));
    }

    /** For each invalidation that a reorg undid, the retraction of the event that first announced it. */
    static List<CloudEvent<EventRetracted>> retractions(ChainAdvanced advance) {
        return advance.invalidations().stream()
                .filter(event -> event.id().endsWith(UNDONE))
                .map(event -> {
                    CacheInvalidated undone = event.data();
                    BlockRef block =
                            new BlockRef(requireNonNull(undone.blockNumber()), requireNonNull(undone.blockHash()));
                    return EventRetracted.event(
                            advance.chainId(),
                            block,
                            undone.transactionHash(),
                            event.id().replace(UNDONE, ""),
                            Instant.parse(event.time()));
                })
                .toList();
    }

    /** One write to a WTTP site emits several logs for the same path. The first stands for them all. */
    private static List<CloudEvent<CacheInvalidated>> distinct(Stream<CloudEvent<CacheInvalidated>> events) {
        Map<CacheInvalidated, CloudEvent<CacheInvalidated>> first = new LinkedHashMap<>();
        events.filter(event -> !event.data().paths().isEmpty())
                .forEach(event -> first.putIfAbsent(event.data(), event));
        return List.copyOf(first.values());
    }

    private static CloudEvent<CacheInvalidated> invalidation(
            ChainObserved seen, Log log, String suffix, CacheInvalidated.Reason reason) {
        return EventType.CACHE_INVALIDATED.create(
                log.block().hash() + ":" + log.index() + suffix,
                seen.chainId(),
                Instant.ofEpochMilli(seen.move().observedAt()),
                new CacheInvalidated(
                        seen.chainId(),
                        log.block().number(),
                        log.block().hash(),
                        log.transactionHash(),
                        requireNonNull(log.address(), "address"),
                        WatchedEvents.pathsOf(log),
                        reason));
    }
}
