package dev.lintel.protocols.wttp;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.esp.PointFormat;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** One generation of WTTP's contracts. */
public interface Generation {
    /** Marks the generation in stored manifests, so it never changes. */
    int number();

    PointFormat format();

    /** Empty if the contract is not a site of this generation. {@code method} is GET, HEAD or OPTIONS. */
    Uni<Optional<Description>> describe(Node node, Address site, String path, WttpMethod method, BlockRef block);

    /** The events whose first argument is a path that changed. */
    List<Signature> pathEvents();
}
