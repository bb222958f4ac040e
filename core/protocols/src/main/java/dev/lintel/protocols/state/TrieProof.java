package dev.lintel.protocols.state;

import com.esaulpaugh.headlong.rlp.RLPDecoder;
import com.esaulpaugh.headlong.rlp.RLPItem;
import dev.lintel.protocols.chain.Bytes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Follows a Merkle Patricia proof, as {@code eth_getProof} gives it (EIP-1186). */
public final class TrieProof {
    public static final Bytes EMPTY_ROOT = Bytes.fromHex("0x80").keccak();

    private static final int BRANCH = 17;
    private static final int HASH = 32;

    private TrieProof() {}

    /**
     * What the trie with this root holds under the hash of a key. Empty if the proof shows that it holds nothing there. Throws
     * {@link IllegalArgumentException} if it shows neither.
     */
    public static Optional<Bytes> valueOf(Bytes root, Bytes key, List<Bytes> proof) {
        if (root.equals(EMPTY_ROOT)) {
            return Optional.empty();
        }
        Map<Bytes, Bytes> byHash = new HashMap<>();
        proof.forEach(node -> byHash.put(node.keccak(), node));
        String path = key.keccak().hex().substring(2);
        List<Bytes> node = membersOf(named(root, byHash));
        while (true) {
            Bytes next;
            if (node.size() == BRANCH && !path.isEmpty()) {
                next = node.get(Character.digit(path.charAt(0), 16));
                path = path.substring(1);
            } else if (node.size() == 2 && !contentOf(node.get(0)).isEmpty()) {
                // The first digit says whether this is a leaf, and whether a digit of padding follows.
                Bytes packed = contentOf(node.get(0));
                int flags = packed.get(0) >> 4;
                String own = packed.hex().substring((flags & 1) == 1 ? 3 : 4);
                if ((flags & 2) != 0 || !path.startsWith(own)) {
                    return (flags & 2) != 0 && path.equals(own)
                            ? Optional.of(contentOf(node.get(1)))
                            : Optional.empty();
                }
                if (own.isEmpty()) {
                    throw new IllegalArgumentException("an extension has no path");
                }
                next = node.get(1);
                path = path.substring(own.length());
            } else {
                throw new IllegalArgumentException("a node is neither a branch, an extension nor a leaf");
            }
            // A node of under 32 bytes is within its parent, and any other is named by its hash.
            if (item(next).isList()) {
                node = membersOf(next);
            } else if (contentOf(next).isEmpty()) {
                return Optional.empty();
            } else {
                node = membersOf(named(contentOf(next), byHash));
            }
        }
    }

    /** The storage root of an account, given what the state trie holds for it. */
    public static Bytes storageRootOf(Bytes account) {
        List<Bytes> fields = membersOf(account);
        if (fields.size() < 4 || contentOf(fields.get(2)).size() != HASH) {
            throw new IllegalArgumentException("an account has a nonce, a balance, a storage root and a code hash");
        }
        return contentOf(fields.get(2));
    }

    /** Whether what a storage trie holds for a slot is more than zero. Some nodes keep the slots that were set back to that. */
    public static boolean isSet(Bytes slot) {
        return contentOf(slot).unsigned().signum() != 0;
    }

    private static Bytes named(Bytes hash, Map<Bytes, Bytes> byHash) {
        Bytes node = byHash.get(hash);
        if (node == null) {
            throw new IllegalArgumentException("the proof lacks a node");
        }
        return node;
    }

    /** Each still encoded. */
    private static List<Bytes> membersOf(Bytes list) {
        RLPItem whole = item(list);
        if (!whole.isList()) {
            throw new IllegalArgumentException("a node is not a list");
        }
        return whole.asRLPList().elements(RLPDecoder.RLP_STRICT).stream()
                .map(member -> Bytes.wrap(member.encoding()))
                .toList();
    }

    private static Bytes contentOf(Bytes encoded) {
        return Bytes.wrap(item(encoded).data());
    }

    private static RLPItem item(Bytes encoded) {
        if (encoded.isEmpty()) {
            throw new IllegalArgumentException("an item is empty");
        }
        return RLPDecoder.RLP_STRICT.wrapItem(encoded.toArray());
    }
}
