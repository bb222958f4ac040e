package dev.lintel.pipeline.royalties;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.schemas.HeadMove;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the follower's steps have told a bookkeeper.
 *
 * @param first the follower's first head. For a new ledger, what is up to it is history and what is after it is news
 * @param quiet its latest heads, oldest first, between which the registry had no event
 * @param epochs how often it has begun anew, which it may have done because it had been missing logs
 */
public record FollowedHeads(BlockRef first, List<BlockRef> quiet, long epochs) {
    private static final int KEPT = 64;

    public static FollowedHeads at(BlockRef head) {
        return new FollowedHeads(head, List.of(head), 0);
    }

    BlockRef head() {
        return quiet.get(quiet.size() - 1);
    }

    FollowedHeads after(HeadMove move, boolean registryWasQuiet) {
        if (move.standsStill() && move.head().equals(head())) {
            return this;
        }
        BlockRef previous = move.previous();
        if (!registryWasQuiet || previous == null || !previous.equals(move.base())) {
            return new FollowedHeads(first, List.of(move.head()), epochs + (previous == null ? 1 : 0));
        }
        Stream<BlockRef> before =
                previous.equals(head()) ? quiet.stream().skip(quiet.size() < KEPT ? 0 : 1) : Stream.of(previous);
        return new FollowedHeads(
                first, Stream.concat(before, Stream.of(move.head())).toList(), epochs);
    }
}
