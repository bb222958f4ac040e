package dev.lintel.protocols.verify;

import dev.lintel.evm.Header;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockTag;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Something whose word on a block's hash counts. */
public interface Anchor {
    /** {@code header} hashes to the block's hash. It is empty if the block has members that are not known. */
    record Claim(BlockHeader block, Optional<Header> header) {}

    /** Empty from a node that names no blocks, as EthStorage's do not. */
    Uni<Optional<Claim>> block(BlockTag at);
}
