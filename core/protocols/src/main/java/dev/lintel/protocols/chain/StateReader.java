package dev.lintel.protocols.chain;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What a node can show of the state behind a call. Nodes differ widely in this, so each answer is empty if it cannot be had,
 * and no answer is ever needed: it can only save a read.
 */
public interface StateReader {
    /** The fingerprint of an account that does not exist. */
    Bytes ABSENT = Bytes.EMPTY.keccak();

    StateReader NONE = new StateReader() {};

    /**
     * What a call did when it was run here.
     *
     * @param changeable those of its accounts of which it read more than code that cannot change
     */
    record Run(CallResult result, Set<Address> accounts, Set<Address> changeable, boolean readsBlock) {}

    /** Whether nothing that the node says is believed, except through a block's hash that anchors have given. */
    default boolean isAnchored() {
        return false;
    }

    /** Only a reader that {@link #isAnchored} runs calls. */
    default Uni<Run> run(Call call, BlockRef block) {
        return Uni.createFrom().failure(Problem.NODE_FAILED.because("This node does not show what a call reads."));
    }

    /** The accounts that a call touches, each with the slots that it reads. Its sender and its target may be left out. */
    default Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block) {
        return Uni.createFrom().item(Optional.empty());
    }

    /** A hash of an account's storage root, code hash, balance and nonce, which a proof has led to from the block's header. */
    default Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
        return Uni.createFrom().item(Optional.empty());
    }

    /** Whether one of these slots is proven to hold something under the account's storage root, which shows that root to be real. */
    default Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block) {
        return Uni.createFrom().item(false);
    }
}
