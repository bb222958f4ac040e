package dev.lintel.evm;

import static java.math.BigInteger.ZERO;

import com.esaulpaugh.headlong.rlp.RLPItem;
import java.math.BigInteger;
import java.util.List;

/** What the state trie holds for an account. */
public record AccountState(BigInteger nonce, BigInteger balance, BigInteger storageRoot, BigInteger codeHash) {
    public static final AccountState ABSENT =
            new AccountState(ZERO, ZERO, Trie.EMPTY_ROOT, Words.keccak(Words.NO_BYTES));

    /** Throws {@link IllegalArgumentException} for a leaf of another form. */
    public static AccountState of(byte[] leaf) {
        List<RLPItem> fields = Rlp.members(Rlp.item(leaf));
        if (fields.size() != 4) {
            throw new IllegalArgumentException("an account has a nonce, a balance, a storage root and a code hash");
        }
        return new AccountState(
                Rlp.word(fields.get(0)), Rlp.word(fields.get(1)), Rlp.word(fields.get(2)), Rlp.word(fields.get(3)));
    }

    public boolean hasCode() {
        return !codeHash.equals(ABSENT.codeHash);
    }
}
