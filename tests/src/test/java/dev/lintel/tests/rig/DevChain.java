package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.esaulpaugh.headlong.abi.TupleType;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.protocols.verify.VerifiedNode;
import io.vertx.core.buffer.Buffer;
import java.math.BigInteger;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A node of the tests' own, which mines each transaction at once and signs for {@link #OWNER}. */
public abstract class DevChain implements AutoCloseable {
    public static final Address OWNER = new Address("0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266");

    /** A transaction from one of the node's own accounts. */
    public record Tx(Address from, Address to, Bytes data, BigInteger value) {
        public static Tx of(Address from, Address to, String function, Object... arguments) {
            return new Tx(from, to, Signature.parse(function).encode(arguments), BigInteger.ZERO);
        }

        public Tx paying(BigInteger wei) {
            return new Tx(from, to, data, wei);
        }

        Map<String, Object> fields() {
            return Map.of("from", from, "to", to, "data", data, "value", "0x" + value.toString(16));
        }
    }

    public final ChainId id;
    public final int port;
    private final long gas;

    /** {@code gas} is the limit of each transaction. */
    DevChain(long chainId, int port, long gas) {
        this.id = ChainId.of(chainId);
        this.port = port;
        this.gas = gas;
    }

    public abstract void mine(int blocks);

    public abstract void fund(Address account, BigInteger wei);

    @Override
    public abstract void close();

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    public JsonNode rpc(String method, Object... params) {
        JsonNode reply = reply(method, params);
        assertThat(reply.has("error")).as("%s: %s", method, reply).isFalse();
        return reply.get("result");
    }

    /** With its result or its error. */
    public JsonNode reply(String method, Object... params) {
        ObjectNode request =
                Rig.JSON.createObjectNode().put("jsonrpc", "2.0").put("id", 1).put("method", method);
        request.set("params", Rig.JSON.valueToTree(params));
        return Rig.join(Reply.send(
                        port,
                        "POST",
                        "127.0.0.1",
                        "/",
                        Buffer.buffer(request.toString()),
                        "Content-Type: application/json"))
                .json();
    }

    public long head() {
        return Long.decode(rpc("eth_blockNumber").asText());
    }

    public String headHash() {
        return rpc("eth_getBlockByNumber", "latest", false).get("hash").asText();
    }

    /** This chain, as Lintel's RPC client sees it through some endpoints. */
    public RpcNode nodeAt(RpcLimits limits, String... urls) {
        return new RpcPool(Rig.VERTX, limits, RpcListener.NONE)
                .nodes(Map.of(id, Stream.of(urls).map(EndpointUrl::parse).toList()))
                .get(id);
    }

    /** The same, believing nothing of them but the newest block's hash. */
    public Node verifiedAt(String... urls) {
        RpcPool pool = new RpcPool(Rig.VERTX, RpcLimits.DEFAULT, RpcListener.NONE);
        Map<ChainId, RpcNode> nodes =
                pool.nodes(Map.of(id, Stream.of(urls).map(EndpointUrl::parse).toList()));
        return VerifiedNode.all(pool.provers(nodes, Map.of()), new Chains(nodes))
                .get(id);
    }

    /** Deploys code as it is. */
    public Address deployCode(Bytes runtime) {
        Bytes copier = Bytes.fromHex("0x61%04x80600a5f395ff3".formatted(runtime.size()));
        return new Address(transact(Map.of("data", Bytes.concat(List.of(copier, runtime))))
                .get("contractAddress")
                .asText());
    }

    public Address deploy(String contract) {
        return deploy(contract, "()");
    }

    public Address deploy(String contract, String types, Object... arguments) {
        Bytes code = Bytes.concat(List.of(
                artifact(contract, "bytecode"), AbiEncoder.encode(TupleType.parse(types), Values.of(arguments))));
        return new Address(transact(Map.of("data", code)).get("contractAddress").asText());
    }

    /** Sends a transaction, and gives its receipt. */
    public JsonNode send(Address to, String function, Object... arguments) {
        return send(Tx.of(OWNER, to, function, arguments));
    }

    public JsonNode send(Tx transaction) {
        return transact(transaction.fields());
    }

    /** The receipts of an account's transactions in the blocks after one. */
    public List<JsonNode> receiptsOf(Address from, long afterBlock) {
        return LongStream.rangeClosed(afterBlock + 1, head())
                .boxed()
                .flatMap(number -> rpc("eth_getBlockReceipts", "0x" + Long.toHexString(number))
                        .valueStream())
                .filter(receipt -> receipt.get("from").asText().equals(from.hex()))
                .toList();
    }

    public static long gasOf(List<JsonNode> receipts) {
        return receipts.stream()
                .mapToLong(receipt -> Long.decode(receipt.get("gasUsed").asText()))
                .sum();
    }

    public Address account(int index) {
        return new Address(rpc("eth_accounts").get(index).asText());
    }

    public BigInteger balance(Address account) {
        return new BigInteger(rpc("eth_getBalance", account, "latest").asText().substring(2), 16);
    }

    public BigInteger number(Address contract, String function, Object... arguments) {
        JsonNode word = rpc(
                "eth_call",
                Map.of("to", contract, "data", Signature.parse(function).encode(arguments)),
                "latest");
        return new BigInteger(word.asText().substring(2), 16);
    }

    JsonNode transact(Map<String, Object> fields) {
        return mined(fields);
    }

    JsonNode mined(Map<String, Object> fields) {
        String hash = submit(fields);
        JsonNode receipt = Rig.eventually()
                .pollInterval(Duration.ofMillis(2))
                .ignoreExceptions()
                .until(() -> rpc("eth_getTransactionReceipt", hash), found -> !found.isNull());
        assertThat(receipt.get("status").asText())
                .as("the transaction's status")
                .isEqualTo("0x1");
        return receipt;
    }

    String submit(Map<String, Object> fields) {
        Map<String, Object> transaction = new HashMap<>(fields);
        transaction.putIfAbsent("from", OWNER);
        transaction.put("gas", "0x" + Long.toHexString(gas));
        return rpc("eth_sendTransaction", transaction).asText();
    }

    static Bytes artifact(String contract, String part) {
        return Bytes.fromHex(
                Rig.fixtures().get("contracts").get(contract).get(part).asText());
    }
}
