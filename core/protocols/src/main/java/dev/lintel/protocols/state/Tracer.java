package dev.lintel.protocols.state;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.chain.StateReader;
import io.smallrye.mutiny.Uni;
import java.util.concurrent.Executor;

/** Finds the {@link ReadSet} of a response from its {@link ReadLog}, on one chain. */
public interface Tracer {
    /**
     * A node's failure is an obstacle too, so this does not fail.
     *
     * @param blockCounts whether reading the block is an obstacle
     */
    Uni<ReadSet> trace(ChainId chain, ReadLog.Reads reads, BlockRef block, boolean blockCounts);

    /** {@code state} stands for the node's own, and may share its answers. Code is analysed on {@code analysis}. */
    static Tracer of(Node node, StateReader state, Executor analysis) {
        return state.isAnchored() ? new ExactTracer(state) : new ReadTracer(node, state, analysis);
    }
}
