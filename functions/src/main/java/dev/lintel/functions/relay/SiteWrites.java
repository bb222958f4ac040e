package dev.lintel.functions.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Node;
import io.smallrye.mutiny.Uni;

/** The writes to one protocol's sites that the relay sends for anyone. Each bean of this type adds to those. */
public interface SiteWrites {
    /** The protocol's name, for a refusal. */
    String name();

    boolean isWrite(Bytes calldata);

    /** Whether it is a write that fails for an account which the site has given no right. Only those are sponsored. */
    default boolean isGuardedWrite(Bytes calldata) {
        return isWrite(calldata);
    }

    Uni<Boolean> isSite(Node node, Address contract);
}
