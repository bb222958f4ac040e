package dev.lintel.schemas;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import java.time.Instant;
import java.util.List;

/**
 * A move of the head, with every invalidation that belongs to it. They are in one record so that they are applied in
 * one step, and so that no lost record can leave a new head over old pages.
 */
public record ChainAdvanced(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        HeadMove move,
        List<CloudEvent<CacheInvalidated>> invalidations) {
    public ChainAdvanced {
        requireNonNull(chainId, "chainId");
        requireNonNull(move, "move");
        invalidations = List.copyOf(invalidations);
    }

    public static CloudEvent<ChainAdvanced> event(
            ChainId chain, HeadMove move, List<CloudEvent<CacheInvalidated>> invalidations) {
        return EventType.CHAIN_ADVANCED.create(
                move.head().hash() + ":advanced:" + move.observedAt(),
                chain,
                Instant.ofEpochMilli(move.observedAt()),
                new ChainAdvanced(chain, move.head().number(), move.head().hash(), move, invalidations));
    }
}
