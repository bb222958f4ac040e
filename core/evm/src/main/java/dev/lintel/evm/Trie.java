package dev.lintel.evm;

import com.esaulpaugh.headlong.rlp.RLPItem;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.web3j.crypto.Hash;

/** Looks keys up in a Merkle Patricia trie whose keys are hashed, as those of accounts and of storage are. */
public final class Trie {
    public static final BigInteger EMPTY_ROOT = Words.keccak(new byte[] {(byte) 0x80});

    private static final int BRANCH = 17;

    /** A node on the way is not at hand, so nothing is known of the key: not even that it is absent. */
    public static final class MissingNode extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        public final BigInteger hash;

        MissingNode(BigInteger hash) {
            super("the proof lacks a node");
            this.hash = hash;
        }

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }

    private Trie() {}

    /** Empty if the nodes show that the trie has no such key. Throws {@link IllegalArgumentException} if they are no trie's. */
    public static Optional<byte[]> get(BigInteger root, byte[] key, Preimages nodes) {
        if (root.equals(EMPTY_ROOT)) {
            return Optional.empty();
        }
        String path = HexFormat.of().formatHex(Hash.sha3(key));
        List<RLPItem> node = named(root, nodes);
        while (true) {
            RLPItem next;
            if (node.size() == BRANCH && !path.isEmpty()) {
                next = node.get(Character.digit(path.charAt(0), 16));
                path = path.substring(1);
            } else if (node.size() == 2 && node.get(0).dataLength > 0) {
                // The first digit says whether this is a leaf, and whether a digit of padding follows.
                String packed = HexFormat.of().formatHex(node.get(0).data());
                int flags = Character.digit(packed.charAt(0), 16);
                String own = packed.substring((flags & 1) == 1 ? 1 : 2);
                if ((flags & 2) != 0 || !path.startsWith(own)) {
                    return (flags & 2) != 0 && path.equals(own)
                            ? Optional.of(node.get(1).data())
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
            if (!next.isList() && next.dataLength == 0) {
                return Optional.empty();
            }
            node = next.isList() ? Rlp.members(next) : named(Rlp.word(next), nodes);
        }
    }

    /** The word in a leaf of a storage trie. Some nodes keep the slots that were set back to zero. */
    public static BigInteger slotIn(byte[] leaf) {
        return Rlp.word(Rlp.item(leaf));
    }

    private static List<RLPItem> named(BigInteger hash, Preimages nodes) {
        byte[] node = nodes.of(hash);
        if (node == null) {
            throw new MissingNode(hash);
        }
        return Rlp.members(Rlp.item(node));
    }
}
