package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import java.util.List;
import java.util.Set;

/**
 * What a chain has shown its blooms to be worth. On Avalanche a header has the bloom of earlier blocks, on Polygon some logs
 * are in no bloom, and other chains keep none. So no block is passed over on its bloom's word until many in a row have been
 * exact, and even then some are read all the same. One that leaves a log out ends that for good. No I/O.
 */
final class BloomTrust {
    static final int BLOCKS_TO_PROVE = 32;
    static final int READ_ONE_IN = 8;

    private int exactInARow;
    private Bloom lastExact = Bloom.NONE;
    private boolean shownFalse;
    private boolean everLeftOut;
    private long timesMisled;

    /** Whether a block's logs have to be read to know if any has one of these addresses or topics. */
    synchronized boolean mustRead(BlockHeader block, Set<Bytes> wanted) {
        if (block.bloom().isBlank()) {
            return block.transactions() > 0;
        }
        return !isProven()
                || block.number() % READ_ONE_IN == 0
                || wanted.stream().anyMatch(block.bloom()::mayHold);
    }

    /** The bloom that a block's logs can be checked against, which is blank where blooms have been false. */
    synchronized Bloom toCheckAgainst(BlockHeader block) {
        return shownFalse || block.bloom().isBlank() ? Bloom.NONE : block.bloom();
    }

    /** Learns from logs that a block is known to have, whether or not they are all of them. */
    synchronized void learn(BlockHeader block, List<Log> logs, Bloom ofLogs) {
        if (logs.isEmpty()) {
            return;
        }
        if (ofLogs.equals(block.bloom())) {
            // A bloom that is late looks exact for as long as the same event repeats.
            exactInARow = Math.min(BLOCKS_TO_PROVE, exactInARow + (ofLogs.equals(lastExact) ? 0 : 1));
            lastExact = ofLogs;
            shownFalse &= exactInARow < BLOCKS_TO_PROVE;
        } else if (!ofLogs.isWithin(block.bloom())) {
            long leftOut = logs.stream()
                    .filter(log -> !Bloom.of(List.of(log)).isWithin(block.bloom()))
                    .count();
            shownFalse |= 2 * leftOut >= logs.size();
            timesMisled += isProven() ? 1 : 0;
            everLeftOut = true;
            exactInARow = 0;
        }
    }

    synchronized void forget() {
        exactInARow = 0;
    }

    synchronized boolean believes(BlockHeader block) {
        return !toCheckAgainst(block).isBlank();
    }

    /** See {@code History.timesMisled}. */
    synchronized long timesMisled() {
        return timesMisled;
    }

    private boolean isProven() {
        return exactInARow == BLOCKS_TO_PROVE && !everLeftOut;
    }
}
