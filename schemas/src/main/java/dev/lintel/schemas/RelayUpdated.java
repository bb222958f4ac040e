package dev.lintel.schemas;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import org.jspecify.annotations.Nullable;

/**
 * A relay job has a new status.
 *
 * @param transactionHash the mined transaction that decided it. Without one, the block is the head at the time
 * @param contract what the job's first transaction calls
 * @param publisher who signed the job
 */
public record RelayUpdated(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        @Nullable Bytes transactionHash,
        Address contract,
        Address publisher,
        String jobId,
        JobStatus status,
        @Nullable String error) {}
