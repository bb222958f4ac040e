package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a node can show of the state behind a call. Nodes differ widely in this, so each answer is empty if it cannot be had,
 * and no answer is ever needed: it can only save a read.
 */
public interface StateReader {
    /** The fingerprint of an account that does not exist. */
    Bytes ABSENT = Bytes.EMPTY.keccak();

    StateReader NONE = new StateReader() {
        @Override
        public Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block) {
            return Uni.createFrom().item(Optional.empty());
        }

        @Override
        public Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
            return Uni.createFrom().item(Optional.empty());
        }

        @Override
        public Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block) {
            return Uni.createFrom().item(false);
        }
    };

    /** The accounts that a call touches, each with the slots that it reads. Its sender and its target may be left out. */
    Uni<Optional<Map<Address, List<Bytes>>>> accessList(Call call, BlockRef block);

    /** A hash of an account's storage root, code hash, balance and nonce, which a proof has led to from the block's header. */
    Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block);

    /** Whether one of these slots is proven to hold something under the account's storage root, which shows that root to be real. */
    Uni<Boolean> provesStorage(Address account, List<Bytes> slots, BlockRef block);
}
