package dev.lintel.schemas;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import java.time.Instant;
import java.util.List;

/**
 * One step of the follower.
 *
 * @param blocks the blocks after the move's base, up to its head
 * @param logs the logs of those blocks that Lintel watches for
 * @param removedLogs the watched logs of the blocks that a reorg orphaned
 */
public record ChainObserved(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        HeadMove move,
        List<BlockRef> blocks,
        List<Log> logs,
        List<Log> removedLogs) {
    public ChainObserved {
        requireNonNull(chainId, "chainId");
        requireNonNull(move, "move");
        blocks = List.copyOf(blocks);
        logs = List.copyOf(logs);
        removedLogs = List.copyOf(removedLogs);
    }

    public static CloudEvent<ChainObserved> event(
            ChainId chain, HeadMove move, List<BlockRef> blocks, List<Log> logs, List<Log> removedLogs) {
        return EventType.CHAIN_OBSERVED.create(
                move.head().hash() + ":observed:" + move.observedAt(),
                chain,
                Instant.ofEpochMilli(move.observedAt()),
                new ChainObserved(chain, move.head().number(), move.head().hash(), move, blocks, logs, removedLogs));
    }
}
