package dev.lintel.pipeline.invalidate;

import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.HeadMove;
import dev.lintel.schemas.Notice;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.feed.FeedStore;
import io.smallrye.mutiny.Uni;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Applies one move. Doing so twice changes nothing, and finishes what a crash left half done. */
public final class Invalidator {
    private final Invalidations invalidations;
    private final FeedStore feed;
    private final Function<Notice, Uni<Void>> onReset;

    /** A reset is found out here and is not on Kafka, so it is handed to {@code onReset} for those who subscribed. */
    public Invalidator(Invalidations invalidations, FeedStore feed, Function<Notice, Uni<Void>> onReset) {
        this.onReset = onReset;
        this.invalidations = invalidations;
        this.feed = feed;
    }

    /** The cache comes first, so that a CDN that purges on the feed's word cannot fetch the old page again. */
    public Uni<Void> apply(CloudEvent<ChainAdvanced> event) {
        ChainAdvanced advance = event.data();
        return invalidations
                .apply(advance)
                .call(beganEpoch -> beganEpoch
                        ? onReset.apply(Notice.of(reset(advance)))
                        : Uni.createFrom().voidItem())
                .chain(beganEpoch -> feed.append(
                        advance.chainId() + ":" + event.id(),
                        beganEpoch
                                ? Stream.concat(Stream.of(reset(advance)), advance.invalidations().stream())
                                        .toList()
                                : advance.invalidations()));
    }

    /** Puts a change that no event announced in the feed. Its page was cleared when it was found. */
    public Uni<Void> announce(CloudEvent<CacheInvalidated> change) {
        return feed.append(change.data().chainId() + ":" + change.id() + ":" + change.time(), List.of(change));
    }

    private static CloudEvent<CacheInvalidated> reset(ChainAdvanced advance) {
        HeadMove move = advance.move();
        return EventType.CACHE_INVALIDATED.create(
                move.head().hash() + ":reset:" + move.observedAt(),
                advance.chainId(),
                Instant.ofEpochMilli(move.observedAt()),
                new CacheInvalidated(
                        advance.chainId(),
                        move.head().number(),
                        move.head().hash(),
                        null,
                        null,
                        CacheInvalidated.ALL_PATHS,
                        CacheInvalidated.Reason.RESET));
    }
}
