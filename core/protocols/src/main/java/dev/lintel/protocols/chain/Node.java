package dev.lintel.protocols.chain;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** The state of one chain. Failures are {@code LintelException}s. */
public interface Node {
    Uni<BlockHeader> latest();

    /** The block to read at: the latest, or {@link BlockRef#UNPINNED} on a node that only takes calls, as EthStorage's do. */
    default Uni<BlockRef> blockToRead() {
        return latest().map(BlockHeader::ref);
    }

    /** The highest block that any endpoint has. */
    Uni<BlockHeader> highest();

    Uni<CallResult> call(Call call, BlockTag at);

    /** Runs creation code at the latest block, and gives what it would deploy. Nothing is kept. */
    default Uni<CallResult> construct(Bytes creationCode) {
        return Uni.createFrom().failure(Problem.NODE_FAILED.because("This node does not run creation code."));
    }

    /** Reads one answer of a batch, and gives nothing if it cannot be right. */
    interface Check<T> {
        Optional<T> read(int index, Bytes answer);

        /** Whether only the right answer can pass, as with data that is asked for by its hash. */
        default boolean isProof() {
            return false;
        }
    }

    /** Makes calls that must not revert, in batches. An endpoint with an answer that fails the check is passed over. */
    <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check);

    /** Whether a call that may prove needless is worth making early, as it is of a node that is far away. */
    default boolean readsAhead() {
        return false;
    }

    default StateReader state() {
        return StateReader.NONE;
    }

    Uni<Bytes> code(Address account, BlockTag at);

    Uni<Bytes> storage(Address account, Bytes slot, BlockTag at);

    /** Empty on a node that lacks the method. */
    default Uni<Optional<Bytes>> codeIfOffered(Address account, BlockTag at) {
        return code(account, at).map(Optional::of);
    }

    /** Empty on a node that lacks the method. */
    default Uni<Optional<Bytes>> storageIfOffered(Address account, Bytes slot, BlockTag at) {
        return storage(account, slot, at).map(Optional::of);
    }
}
