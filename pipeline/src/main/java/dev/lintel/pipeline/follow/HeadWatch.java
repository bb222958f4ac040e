package dev.lintel.pipeline.follow;

import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.store.follow.Cursors;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.OptionalLong;

/** Finds the head of a chain, and decides whether to believe a node that says the chain has stopped or gone back. */
final class HeadWatch {
    /** For how long, in milliseconds, the head may stand still before other endpoints are asked. */
    private static final long SECOND_OPINION_AFTER = 1000;

    /** For how long every endpoint must be behind before that counts as the chain having been rolled back. */
    private static final long ROLLBACK_AFTER = 900;

    private final ChainId chain;
    private final History history;
    private final Cursors cursors;
    private long lastNews;
    private volatile Optional<BlockHeader> lastSeen = Optional.empty();
    private OptionalLong behindSince = OptionalLong.empty();

    HeadWatch(ChainId chain, History history, Cursors cursors) {
        this.chain = chain;
        this.history = history;
        this.cursors = cursors;
    }

    /** Empty while the node is behind the cursor and may only be lagging. */
    Uni<Optional<BlockHeader>> observe(Optional<BlockRef> cursor, long now, Follower.Look look) {
        // A head that was seen and not reached must be heard of again, or a stuck endpoint could say that all is level.
        boolean askAll = (look.doubtsSilence() && now - lastNews >= SECOND_OPINION_AFTER)
                || (lastSeen.isPresent() && !lastSeen.map(BlockHeader::ref).equals(cursor));
        return (askAll
                        ? history.highest()
                        : look.announced()
                                .filter(next -> cursor.filter(next::follows).isPresent())
                                .map(next -> Uni.createFrom().item(next))
                                .orElseGet(history::latest))
                .chain(head -> !askAll && isBelow(head, cursor)
                        ? history.highest()
                        : Uni.createFrom().item(head))
                .chain(head -> {
                    if (askAll || !cursor.equals(Optional.of(head.ref()))) {
                        lastNews = now;
                    }
                    lastSeen = Optional.of(head);
                    return isOnOurTrail(head, cursor).map(behind -> {
                        behindSince = behind && history.hearsEveryEndpoint()
                                ? OptionalLong.of(behindSince.orElse(now))
                                : OptionalLong.empty();
                        boolean rolledBack = now - behindSince.orElse(now) >= ROLLBACK_AFTER;
                        return behind && !rolledBack ? Optional.empty() : Optional.of(head);
                    });
                });
    }

    Optional<BlockHeader> lastSeen() {
        return lastSeen;
    }

    private Uni<Boolean> isOnOurTrail(BlockHeader head, Optional<BlockRef> cursor) {
        if (!isBelow(head, cursor)) {
            return Uni.createFrom().item(false);
        }
        return cursors.trail(chain, head.number(), head.number())
                .map(found -> found.stream().allMatch(it -> it.block().equals(head.ref())));
    }

    private static boolean isBelow(BlockHeader head, Optional<BlockRef> cursor) {
        return cursor.filter(at -> head.number() < at.number()).isPresent();
    }
}
