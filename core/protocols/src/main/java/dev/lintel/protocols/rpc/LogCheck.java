package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import java.util.List;
import java.util.Set;

/** Decides whether what a node gave of one block's logs can be all of those that are wanted. No I/O. */
final class LogCheck {
    /** The addresses or topics whose logs must not be missed, and what the chain's blooms are worth. */
    record Search(Set<Bytes> wanted, BloomTrust trust) {}

    private final BlockHeader block;
    private final List<Log> logs;
    private final Set<Bytes> wanted;
    private final Bloom ofLogs;
    private final Bloom promised;

    /** Logs of another block are refused at once. */
    LogCheck(BlockHeader block, List<Log> logs, Search search) {
        if (!logs.stream().allMatch(log -> log.block().equals(block.ref()))) {
            throw incomplete(block);
        }
        this.block = block;
        this.logs = logs;
        this.wanted = search.wanted;
        this.ofLogs = Bloom.of(logs);
        search.trust.learn(block, logs, ofLogs);
        this.promised = search.trust.toCheckAgainst(block);
    }

    static RpcException incomplete(BlockHeader block) {
        return Fault.BEHIND.because("gave only part of the logs of block " + block.number());
    }

    List<Log> logs() {
        return logs;
    }

    boolean hasBloom() {
        return !promised.isBlank();
    }

    boolean explainsBloom() {
        return promised.isWithin(ofLogs);
    }

    /**
     * For logs from a receipt for each transaction. Bits that no log explains are no proof that one is missing, since Sei
     * sets them for logs that it never shows. They count only where they spell something wanted.
     */
    boolean passesAsReceipts(JsonNode receipts) {
        if (explainsBloom() && !promised.isBlank()) {
            return true;
        }
        return (block.transactions() == 0 || !spellsMore(promised, ofLogs))
                && receipts.valueStream()
                        .noneMatch(
                                receipt -> spellsMore(Wire.bloom(receipt), Bloom.of(Wire.logs(receipt.path("logs")))));
    }

    /**
     * For logs from a query, which a node with a lagging index answers with a short list and no error. A log that is missing
     * can hide behind another with the same bits, but not if every transaction shows one.
     *
     * @param lastResort whether there are no receipts to ask for, so that an explained bloom has to do
     */
    boolean passesAsQuery(boolean lastResort) {
        boolean everyTransaction =
                logs.stream().map(Log::transactionHash).distinct().count() >= block.transactions();
        boolean nothingWanted = !promised.isBlank() && wanted.stream().noneMatch(promised::mayHold);
        return explainsBloom()
                ? everyTransaction || lastResort || nothingWanted
                : (everyTransaction && !spellsMore(promised, ofLogs)) || (lastResort && nothingWanted);
    }

    private boolean spellsMore(Bloom bloom, Bloom explained) {
        return !bloom.isBlank()
                && !bloom.isWithin(explained)
                && wanted.stream().anyMatch(item -> bloom.mayHold(item) && !explained.mayHold(item));
    }
}
