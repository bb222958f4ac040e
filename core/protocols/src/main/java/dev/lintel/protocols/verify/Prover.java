package dev.lintel.protocols.verify;

import dev.lintel.evm.Header;
import dev.lintel.evm.ProvenState;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Call;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.function.Function;

/** Reads one chain's state as far as it is proven. */
public interface Prover {
    /** Empty on a chain whose endpoints name no blocks. */
    Uni<Optional<BlockHeader>> latest();

    Uni<Header> header(BlockTag at);

    /**
     * Runs a reading, off the event loop, as often as it takes for it to lack nothing.
     *
     * @param call the one that the reading makes, if it makes one
     */
    <T> Uni<T> read(ProvenState state, Optional<Call> call, Function<ProvenState.View, T> reading);
}
