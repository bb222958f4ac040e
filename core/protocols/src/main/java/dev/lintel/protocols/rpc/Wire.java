package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.runtime.BoundedJson;
import dev.lintel.protocols.state.TrieProof;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The JSON of Ethereum's RPC. A reply of the wrong shape throws {@link IllegalArgumentException}. */
final class Wire {
    private static final BoundedJson READER = new BoundedJson(plain -> plain);
    private static final ObjectMapper JSON = READER.mapper();

    /** At most a word. {@link BigInteger} would take a sign, and any number of digits in quadratic time. */
    private static final Pattern QUANTITY = Pattern.compile("0x[0-9a-fA-F]{1,64}");

    private static final Pattern NONCE = Pattern.compile("[0-9]{1,20}");

    private Wire() {}

    static ObjectNode object() {
        return JSON.createObjectNode();
    }

    /** A request that still lacks its id. */
    static ObjectNode request(String method, Object... params) {
        ObjectNode request = object().put("jsonrpc", "2.0").put("method", method);
        return request.set("params", JSON.valueToTree(params));
    }

    static Optional<JsonNode> parse(Buffer text) {
        try {
            return Optional.of(READER.read(text.getBytes()));
        } catch (IOException notJson) {
            return Optional.empty();
        }
    }

    static String quantity(long number) {
        return "0x" + Long.toHexString(number);
    }

    static BigInteger quantity(JsonNode node) {
        if (!QUANTITY.matcher(node.asText()).matches()) {
            throw new IllegalArgumentException("not a quantity");
        }
        return new BigInteger(node.asText().substring(2), 16);
    }

    /** The nonce of a NEAR key, which has 64 bits and is written in decimal. */
    static BigInteger nonce(JsonNode node) {
        if (!NONCE.matcher(node.asText()).matches()) {
            throw new IllegalArgumentException("not a nonce");
        }
        return new BigInteger(node.asText());
    }

    static long number(JsonNode node) {
        return quantity(node).longValueExact();
    }

    static Bytes bytes(JsonNode node) {
        return Bytes.fromHex(node.asText());
    }

    static ObjectNode call(Call call) {
        ObjectNode json = object().put("from", call.from().hex())
                .put("to", call.to().hex())
                .put("data", call.data().hex());
        return call.value().signum() == 0
                ? json
                : json.put("value", "0x" + call.value().toString(16));
    }

    static ObjectNode call(Call call, Authorization first) {
        ObjectNode json = call(call);
        List<BigInteger> signature = first.signatureNumbers();
        json.putArray("authorizationList")
                .addObject()
                .put("chainId", "0x" + first.chain().value().toString(16))
                .put("address", first.delegate().hex())
                .put("nonce", quantity(first.nonce()))
                .put("yParity", "0x" + signature.get(0).toString(16))
                .put("r", "0x" + signature.get(1).toString(16))
                .put("s", "0x" + signature.get(2).toString(16));
        return json;
    }

    /** A call that runs no code, and so shows only whether the node takes calls at that block. */
    static ObjectNode emptyCall(Object block) {
        return request("eth_call", call(Call.to(Address.ZERO, Bytes.EMPTY)), block);
    }

    /** EIP-1898's way to name a block by its hash. */
    static ObjectNode byHash(Bytes hash) {
        return object().put("blockHash", hash.hex());
    }

    /** A filter for the logs between two heights, both included. */
    static ObjectNode range(long from, long to) {
        return object().put("fromBlock", quantity(from)).put("toBlock", quantity(to));
    }

    static ObjectNode blockRequest(String tag) {
        return request("eth_getBlockByNumber", tag, false);
    }

    static BlockHeader header(JsonNode reply) {
        JsonNode block = present(reply);
        return new BlockHeader(
                new BlockRef(number(block.path("number")), bytes(block.path("hash"))),
                bytes(block.path("parentHash")),
                Instant.ofEpochSecond(number(block.path("timestamp"))),
                // Avalanche runs a block after it has made the header, which has the bloom of earlier ones.
                block.hasNonNull("settledHeight") ? Bloom.NONE : bloom(block),
                block.path("transactions").size());
    }

    /** Empty if it cannot be read. */
    static Optional<BlockHeader> announced(JsonNode block) {
        try {
            BlockHeader header = header(block);
            int transactions = block.path("transactionsRoot").asText().equals(TrieProof.EMPTY_ROOT.hex())
                    ? 0
                    : Math.max(1, header.transactions());
            return Optional.of(
                    new BlockHeader(header.ref(), header.parentHash(), header.time(), header.bloom(), transactions));
        } catch (RuntimeException malformed) {
            return Optional.empty();
        }
    }

    /** Of a block or a receipt. */
    static Bloom bloom(JsonNode holder) {
        return new Bloom(Bytes.tryHex(holder.path("logsBloom").asText())
                .orElse(Bytes.EMPTY)
                .unsigned());
    }

    static List<Archive.Transaction> transactions(JsonNode block) {
        return present(block)
                .path("transactions")
                .valueStream()
                .map(it -> new Archive.Transaction(
                        bytes(it.path("hash")),
                        new Address(it.path("from").asText()),
                        Address.tryParse(it.path("to").asText()),
                        bytes(it.path("input"))))
                .toList();
    }

    private static JsonNode present(JsonNode block) {
        if (block.isNull()) {
            throw Fault.BEHIND.because("does not have the block");
        }
        return block;
    }

    static List<Log> logs(JsonNode logs) {
        if (!logs.isArray()) {
            throw Fault.BEHIND.because("has no logs for the block");
        }
        return logs.valueStream()
                .filter(log -> !log.path("removed").asBoolean())
                .map(log -> new Log(
                        new BlockRef(number(log.path("blockNumber")), bytes(log.path("blockHash"))),
                        bytes(log.path("transactionHash")),
                        number(log.path("logIndex")),
                        new Address(log.path("address").asText()),
                        log.path("topics").valueStream().map(Wire::bytes).toList(),
                        bytes(log.path("data"))))
                .toList();
    }
}
