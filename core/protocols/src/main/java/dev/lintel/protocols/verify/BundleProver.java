package dev.lintel.protocols.verify;

import dev.lintel.evm.CannotVerify;
import dev.lintel.evm.Header;
import dev.lintel.evm.ProvenState;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the state that a {@link ProofBundle} has, and no other. */
public final class BundleProver implements Prover {
    private final Header header;
    private final Map<BigInteger, byte[]> preimages = new HashMap<>();

    /** Throws {@link Problem#CORRUPT_DATA} unless the bundle's header has this hash. */
    public BundleProver(ProofBundle bundle, Bytes blockHash) {
        if (!bundle.header().keccak().equals(blockHash)) {
            throw Problem.CORRUPT_DATA.because("The proof is not of that block: its header hashes to "
                    + bundle.header().keccak() + ".");
        }
        try {
            header = new Header(bundle.header().toArray());
        } catch (IllegalArgumentException | CannotVerify unreadable) {
            throw Problem.CORRUPT_DATA.because("The proof's header is of no known form.");
        }
        if (!new BlockRef(bundle.blockNumber(), bundle.blockHash()).equals(new BlockRef(header.number(), blockHash))) {
            throw Problem.CORRUPT_DATA.because("The proof names another block than its header's.");
        }
        Stream.concat(bundle.nodes().stream(), bundle.code().stream())
                .forEach(preimage -> preimages.put(preimage.keccak().unsigned(), preimage.toArray()));
    }

    @Override
    public Uni<Optional<BlockHeader>> latest() {
        return Uni.createFrom().item(Optional.of(blockOf(header)));
    }

    @Override
    public Uni<Header> header(BlockTag at) {
        return Uni.createFrom().item(() -> only(header, at));
    }

    @Override
    public <T> Uni<T> read(ProvenState state, Optional<Call> call, Function<ProvenState.View, T> reading) {
        return Uni.createFrom()
                .item(() -> state.read(preimages::get, reading)
                        .value()
                        .orElseThrow(() -> Problem.CORRUPT_DATA.because(
                                "The proof lacks a trie node or code that the page needs, or one has been changed.")))
                .runSubscriptionOn(Threads.ANALYSIS);
    }

    /** A bundle has one block, which is its latest. */
    static Header only(Header header, BlockTag at) {
        if (at instanceof BlockTag.Height height && height.number() != header.number()) {
            throw Verdict.cannotVerify("it reads an older block, and a proof has only one");
        }
        return header;
    }

    static BlockHeader blockOf(Header header) {
        return new BlockHeader(
                new BlockRef(header.number(), Bytes.word(header.hash())),
                Bytes.word(header.parentHash()),
                header.time(),
                Bloom.NONE,
                0);
    }
}
