package dev.lintel.evm;

import com.esaulpaugh.headlong.rlp.RLPEncoder;
import com.esaulpaugh.headlong.rlp.RLPItem;
import com.esaulpaugh.headlong.util.Integers;
import java.math.BigInteger;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A block's header, from London's form to Prague's, which Osaka keeps. */
public final class Header {
    /** As JSON-RPC names them, in the order in which they are hashed. A header ends at the last that its fork has. */
    private static final List<String> FIELDS = List.of(
            "parentHash",
            "sha3Uncles",
            "miner",
            "stateRoot",
            "transactionsRoot",
            "receiptsRoot",
            "logsBloom",
            "difficulty",
            "number",
            "gasLimit",
            "gasUsed",
            "timestamp",
            "extraData",
            "mixHash",
            "nonce",
            "baseFeePerGas",
            "withdrawalsRoot",
            "blobGasUsed",
            "excessBlobGas",
            "parentBeaconBlockRoot",
            "requestsHash");

    private static final Set<String> QUANTITIES = Set.of(
            "difficulty",
            "number",
            "gasLimit",
            "gasUsed",
            "timestamp",
            "baseFeePerGas",
            "blobGasUsed",
            "excessBlobGas");
    private static final Set<String> NOT_HASHED =
            Set.of("hash", "size", "totalDifficulty", "transactions", "uncles", "withdrawals");
    private static final int FEWEST_FIELDS = 15;

    private final byte[] encoded;
    private final BigInteger hash;
    private final List<RLPItem> fields;

    /** Throws {@link IllegalArgumentException} if this is no header's RLP, and {@link CannotVerify} if it has more fields than are known. */
    public Header(byte[] encoded) {
        this.encoded = encoded;
        this.hash = Words.keccak(encoded);
        this.fields = Rlp.members(Rlp.item(encoded));
        if (fields.size() > FIELDS.size()) {
            throw new CannotVerify("its block's header has a field that is not known");
        }
        if (fields.size() < FEWEST_FIELDS || field("number").bitLength() >= Long.SIZE) {
            throw new IllegalArgumentException("the bytes are not a header");
        }
    }

    /** From the members of a block in JSON-RPC, each as its hex. It is worth nothing until its {@link #hash} has been compared. */
    public static Header of(Map<String, String> members) {
        return new Header(RLPEncoder.list(FIELDS.stream()
                .takeWhile(members::containsKey)
                .map(name -> bytesOf(name, members.getOrDefault(name, "")))
                .toList()));
    }

    /** Those of a block's members that may be part of its hash on another chain, or after another fork. */
    public static List<String> unknownAmong(Set<String> members) {
        return members.stream()
                .filter(name -> !FIELDS.contains(name) && !NOT_HASHED.contains(name))
                .sorted()
                .toList();
    }

    public byte[] encoded() {
        return encoded;
    }

    public BigInteger hash() {
        return hash;
    }

    public long number() {
        return field("number").longValue();
    }

    public BigInteger stateRoot() {
        return field("stateRoot");
    }

    public BigInteger parentHash() {
        return field("parentHash");
    }

    public Instant time() {
        return Instant.ofEpochSecond(field("timestamp").intValue() & 0xffffffffL);
    }

    boolean has(String name) {
        return FIELDS.indexOf(name) < fields.size();
    }

    BigInteger field(String name) {
        if (!has(name)) {
            throw new CannotVerify("it reads " + name + ", which its block's header lacks");
        }
        return Rlp.word(fields.get(FIELDS.indexOf(name)));
    }

    private static byte[] bytesOf(String name, String hex) {
        boolean quantity = QUANTITIES.contains(name);
        if (!hex.startsWith("0x") || (quantity && !hex.matches("0x\\p{XDigit}{1,64}"))) {
            throw new IllegalArgumentException("the header's " + name + " is not hex");
        }
        return quantity
                ? Integers.toBytesUnsigned(new BigInteger(hex.substring(2), 16))
                : HexFormat.of().parseHex(hex, 2, hex.length());
    }
}
