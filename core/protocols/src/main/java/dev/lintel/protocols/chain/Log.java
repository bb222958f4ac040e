package dev.lintel.protocols.chain;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An event that a contract emitted. */
public record Log(BlockRef block, Bytes transactionHash, long index, Address address, List<Bytes> topics, Bytes data) {
    public Log {
        topics = List.copyOf(topics);
    }

    /** The first topic, which says what kind of event this is. Empty for an anonymous event with no topics. */
    public Bytes signature() {
        return topics.isEmpty() ? Bytes.EMPTY : topics.get(0);
    }

    /**
     * Each contract's last log, without its data, which stands for a change to all of its site. It is the last because a
     * reorg that undoes any other undoes that one too.
     */
    public static List<Log> oneForEachContract(List<Log> logs) {
        Map<Address, Log> last = new LinkedHashMap<>();
        logs.forEach(log -> last.put(
                log.address, new Log(log.block, log.transactionHash, log.index, log.address, log.topics, Bytes.EMPTY)));
        return List.copyOf(last.values());
    }
}
