package dev.lintel.schemas;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;

/** A data point was written for the first time. {@code contract} is the registry, and a zero publisher waives royalties. */
public record DataPointRegistered(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        Bytes transactionHash,
        Address contract,
        Bytes dataPoint,
        Address publisher) {}
