package dev.lintel.schemas;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;

/** A balance was paid out. {@code contract} is the registry. The amount is wei, as a decimal string. */
public record RoyaltyCollected(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        Bytes transactionHash,
        Address contract,
        Address publisher,
        String amount,
        Address withdrawTo) {}
