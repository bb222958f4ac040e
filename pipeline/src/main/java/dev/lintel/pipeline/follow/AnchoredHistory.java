package dev.lintel.pipeline.follow;

import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.verify.Anchors;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Set;

/** A node's history, up to the head that the chain's anchors agree on. So the node can neither hold the chain still nor fork it. */
record AnchoredHistory(ChainId chain, History node, Anchors anchors) implements History {
    @Override
    public Uni<BlockHeader> latest() {
        return anchors.latest()
                .map(head -> head.orElseThrow(
                        () -> Problem.NODE_FAILED.because("The anchors of chain " + chain + " name no blocks.")));
    }

    @Override
    public Uni<BlockHeader> highest() {
        return latest();
    }

    @Override
    public boolean hearsEveryEndpoint() {
        return true;
    }

    @Override
    public Uni<List<BlockHeader>> headers(long from, long to) {
        return node.headers(from, to);
    }

    @Override
    public Uni<List<Log>> logs(List<BlockHeader> blocks, Set<Bytes> signatures) {
        return node.logs(blocks, signatures);
    }

    @Override
    public long timesMisled() {
        return node.timesMisled();
    }

    /** The node's announcements would not tell when the anchors have a block. */
    @Override
    public boolean announceHeadsTo(Runnable listener) {
        return false;
    }

    @Override
    public void doubtBlooms() {
        node.doubtBlooms();
    }
}
