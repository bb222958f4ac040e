package dev.lintel.protocols.state;

import dev.lintel.evm.AccountState;
import dev.lintel.evm.Trie;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Follows a Merkle Patricia proof, as {@code eth_getProof} gives it (EIP-1186). */
public final class TrieProof {
    public static final Bytes EMPTY_ROOT = Bytes.word(Trie.EMPTY_ROOT);

    private TrieProof() {}

    /** What the trie with this root holds under the hash of a key. Empty if the proof shows that it holds nothing there. Throws {@link IllegalArgumentException} if it shows neither. */
    public static Optional<Bytes> valueOf(Bytes root, Bytes key, List<Bytes> proof) {
        Map<BigInteger, byte[]> byHash = new HashMap<>();
        proof.forEach(node -> byHash.put(node.keccak().unsigned(), node.toArray()));
        return Trie.get(root.unsigned(), key.toArray(), byHash::get).map(Bytes::wrap);
    }

    /** The storage root of an account, given what the state trie holds for it. */
    public static Bytes storageRootOf(Bytes account) {
        return Bytes.word(AccountState.of(account.toArray()).storageRoot());
    }

    /** Whether what a storage trie holds for a slot is more than zero. */
    public static boolean isSet(Bytes slot) {
        return Trie.slotIn(slot.toArray()).signum() != 0;
    }
}
