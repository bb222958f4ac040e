package dev.lintel.protocols.chain;

import java.util.List;

/** An event that a contract emitted. */
public record Log(BlockRef block, Bytes transactionHash, long index, Address address, List<Bytes> topics, Bytes data) {
    public Log {
        topics = List.copyOf(topics);
    }

    /** The first topic, which says what kind of event this is. Empty for an anonymous event with no topics. */
    public Bytes signature() {
        return topics.isEmpty() ? Bytes.EMPTY : topics.get(0);
    }

    public Log withoutData() {
        return new Log(block, transactionHash, index, address, topics, Bytes.EMPTY);
    }
}
