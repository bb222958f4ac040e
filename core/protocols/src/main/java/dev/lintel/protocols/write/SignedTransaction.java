package dev.lintel.protocols.write;

import com.esaulpaugh.headlong.rlp.RLPDecoder;
import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.esaulpaugh.headlong.rlp.RLPItem;
import com.esaulpaugh.headlong.rlp.RLPList;
import com.esaulpaugh.headlong.util.Integers;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.chain.Signatures;
import dev.lintel.protocols.failure.LintelException;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.web3j.crypto.Sign;

/**
 * A signed call: a legacy transaction with EIP-155's chain id, or one of type 1 (EIP-2930) or 2 (EIP-1559).
 *
 * @param maxFee the most that it pays for a unit of gas
 */
public record SignedTransaction(Bytes raw, ChainId chain, long nonce, Call call, long gas, BigInteger maxFee) {
    private static final Map<Integer, String> OTHER_TYPES = Map.of(3, " (blob, EIP-4844)", 4, " (set code, EIP-7702)");
    private static final BigInteger HALF_ORDER = Sign.CURVE_PARAMS.getN().shiftRight(1);
    private static final BigInteger FIRST_V = BigInteger.valueOf(35);

    /** Throws {@link IllegalArgumentException} with a phrase that can follow the transaction's name. */
    public static SignedTransaction parse(Bytes raw) {
        if (raw.isEmpty()) {
            throw new IllegalArgumentException("is empty");
        }
        int type = raw.get(0) >= 0x80 ? 0 : raw.get(0);
        if (type > 2) {
            throw new IllegalArgumentException("is of type " + type + OTHER_TYPES.getOrDefault(type, "")
                    + ", and only types 0, 1 and 2 are relayed");
        }
        List<RLPItem> fields = fields(type == 0 ? raw : raw.from(1), type == 0 ? 9 : 10 + type);
        // The types differ in what stands before the gas limit. From there to the data they are alike.
        int gas = type == 0 ? 2 : 2 + type;
        int signature = fields.size() - 3;
        BigInteger v = number(fields.get(signature));
        if (type == 0 && v.compareTo(FIRST_V.add(BigInteger.TWO)) < 0) {
            throw new IllegalArgumentException("names no chain (EIP-155), so it could be replayed on any");
        }
        BigInteger chain = type == 0 ? v.subtract(FIRST_V).shiftRight(1) : number(fields.get(0));
        if (type != 0) {
            requireAccessList(fields.get(signature - 1));
        }
        if (type == 2 && number(fields.get(2)).compareTo(number(fields.get(3))) > 0) {
            throw new IllegalArgumentException("has a priority fee above its maximum fee");
        }
        if (chain.signum() == 0) {
            throw new IllegalArgumentException("has the chain id 0");
        }
        Address from = signer(
                signedPart(type, fields.subList(0, signature), chain).keccak(),
                type == 0 ? v.subtract(FIRST_V).mod(BigInteger.TWO) : v,
                number(fields.get(signature + 1)),
                number(fields.get(signature + 2)));
        return new SignedTransaction(
                raw,
                new ChainId(chain),
                small(fields.get(type == 0 ? 0 : 1), "nonce"),
                new Call(from, recipient(fields.get(gas + 1)), bytes(fields.get(gas + 3)), number(fields.get(gas + 2))),
                small(fields.get(gas), "gas limit"),
                number(fields.get(gas - 1)));
    }

    public Bytes hash() {
        return raw.keccak();
    }

    /** Why it would revert on top of a block, if it would. */
    public Uni<Optional<LintelException>> refusal(Mempool pool, BlockTag at) {
        return pool.simulate(call, gas, at)
                .map(result -> result instanceof CallResult.Reverted revert
                        ? Optional.of(Refusals.of(call, revert))
                        : Optional.empty());
    }

    /** What the sender must hold for a node to take it, in wei. */
    public BigInteger upFront() {
        return maxFee.multiply(BigInteger.valueOf(gas)).add(call.value());
    }

    private static List<RLPItem> fields(Bytes encoded, int count) {
        RLPItem list;
        try {
            list = RLPDecoder.RLP_STRICT.wrap(encoded.toArray());
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw malformed();
        }
        List<RLPItem> fields = members(list);
        if (list.encodingLength() != encoded.size() || fields.size() != count) {
            throw malformed();
        }
        return fields;
    }

    private static List<RLPItem> members(RLPItem list) {
        if (!list.isList()) {
            throw malformed();
        }
        try {
            return list.asRLPList().elements(RLPDecoder.RLP_STRICT);
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw malformed();
        }
    }

    private static void requireAccessList(RLPItem list) {
        for (RLPItem entry : members(list)) {
            List<RLPItem> pair = members(entry);
            if (pair.size() != 2
                    || bytes(pair.get(0)).size() != 20
                    || members(pair.get(1)).stream().anyMatch(key -> bytes(key).size() != 32)) {
                throw malformed();
            }
        }
    }

    private static Bytes signedPart(int type, List<RLPItem> fields, BigInteger chain) {
        List<RLPItem> items = new ArrayList<>(fields);
        if (type == 0) {
            RLPDecoder.RLP_STRICT
                    .sequenceIterator(RLPEncoder.sequence(Integers.toBytesUnsigned(chain), new byte[0], new byte[0]))
                    .forEachRemaining(items::add);
        }
        Bytes list = Bytes.wrap(RLPList.wrap(items).encoding());
        return type == 0 ? list : Bytes.concat(List.of(Bytes.wrap(new byte[] {(byte) type}), list));
    }

    /** EIP-2 allows only the lower of the two values of s that fit. */
    private static Address signer(Bytes digest, BigInteger parity, BigInteger r, BigInteger s) {
        return Optional.of(digest)
                .filter(it -> parity.bitLength() <= 1 && s.compareTo(HALF_ORDER) <= 0)
                .flatMap(it -> Signatures.signer(it, parity.intValue(), r, s))
                .orElseThrow(() -> new IllegalArgumentException("has an invalid signature"));
    }

    private static Address recipient(RLPItem field) {
        if (bytes(field).isEmpty()) {
            throw new IllegalArgumentException("creates a contract, and only calls are relayed");
        }
        return Address.tryParse(bytes(field).hex()).orElseThrow(SignedTransaction::malformed);
    }

    private static long small(RLPItem field, String name) {
        if (number(field).bitLength() > 53) {
            throw new IllegalArgumentException("has a " + name + " that is out of range");
        }
        return number(field).longValue();
    }

    private static BigInteger number(RLPItem field) {
        Bytes digits = bytes(field);
        if (digits.size() > 32 || (!digits.isEmpty() && digits.get(0) == 0)) {
            throw malformed();
        }
        return digits.unsigned();
    }

    private static Bytes bytes(RLPItem field) {
        if (field.isList()) {
            throw malformed();
        }
        return Bytes.wrap(field.data());
    }

    private static IllegalArgumentException malformed() {
        return new IllegalArgumentException("is cut off, or is not the RLP of a signed transaction");
    }
}
