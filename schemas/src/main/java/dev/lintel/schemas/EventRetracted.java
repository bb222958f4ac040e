package dev.lintel.schemas;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** An earlier event did not happen after all, because its block, which this names, was orphaned. */
public record EventRetracted(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        @Nullable Bytes transactionHash,
        String eventId) {
    public static CloudEvent<EventRetracted> event(
            ChainId chain, BlockRef block, @Nullable Bytes transactionHash, String eventId, Instant time) {
        return EventType.EVENT_RETRACTED.create(
                eventId + ":retracted",
                chain,
                time,
                new EventRetracted(chain, block.number(), block.hash(), transactionHash, eventId));
    }
}
