package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The blocks and logs of one chain. Failures are {@code LintelException}s. */
public interface History {
    /** The newest block of the preferred endpoint. */
    Uni<BlockHeader> latest();

    /** The highest block that any endpoint has. This is how an endpoint that lags or is stuck gets noticed. */
    Uni<BlockHeader> highest();

    /** False while some endpoint is failing, so that {@link #highest} may not be the highest there is. */
    boolean hearsEveryEndpoint();

    /** The canonical blocks from one height to another, both included. Fails if the node lacks any of them. */
    Uni<List<BlockHeader>> headers(long from, long to);

    /** The logs of these blocks with one of these signatures, in order. Fails rather than leave any out. */
    Uni<List<Log>> logs(List<BlockHeader> blocks, Set<Bytes> signatures);

    /** Grows when blooms that were believed turn out to be false. Earlier answers of {@link #logs} may then have left some out. */
    default long timesMisled() {
        return 0;
    }

    /**
     * Asks to be told of new blocks, and says whether that is in force. Asking again costs nothing while it is, and
     * renews a subscription that was lost.
     */
    boolean announceHeadsTo(Runnable listener);

    /**
     * The block that was announced last. An announcement lists no transactions, so a block that has any counts as having one, and
     * is not given at all if there is no bloom to check its logs against.
     */
    default Optional<BlockHeader> lastAnnounced() {
        return Optional.empty();
    }

    /** Has the chain show again that its blooms are true, before any block is passed over on their word. */
    default void doubtBlooms() {}
}
