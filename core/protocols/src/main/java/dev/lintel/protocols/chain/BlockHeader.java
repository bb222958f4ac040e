package dev.lintel.protocols.chain;

import java.time.Instant;

/** What is needed of a block to place it in the chain and to check a node's account of its logs. */
public record BlockHeader(BlockRef ref, Bytes parentHash, Instant time, Bloom bloom, int transactions) {
    public long number() {
        return ref.number();
    }

    public boolean follows(BlockRef parent) {
        return number() == parent.number() + 1 && parentHash.equals(parent.hash());
    }
}
