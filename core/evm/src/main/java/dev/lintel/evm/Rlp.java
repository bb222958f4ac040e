package dev.lintel.evm;

import com.esaulpaugh.headlong.rlp.RLPDecoder;
import com.esaulpaugh.headlong.rlp.RLPItem;
import java.math.BigInteger;
import java.util.List;

/** Reads RLP strictly. What is not RLP of the expected form throws {@link IllegalArgumentException}. */
final class Rlp {
    private Rlp() {}

    static RLPItem item(byte[] encoded) {
        RLPItem item = encoded.length == 0 ? null : RLPDecoder.RLP_STRICT.wrapItem(encoded);
        if (item == null || item.encodingLength() != encoded.length) {
            throw new IllegalArgumentException("the bytes are not one item of RLP");
        }
        return item;
    }

    static List<RLPItem> members(RLPItem list) {
        if (!list.isList()) {
            throw new IllegalArgumentException("an item is not a list");
        }
        return list.asRLPList().elements(RLPDecoder.RLP_STRICT);
    }

    static BigInteger word(RLPItem item) {
        if (item.isList() || item.dataLength > Words.SIZE) {
            throw new IllegalArgumentException("an item is not a word");
        }
        return Words.of(item.data());
    }
}
