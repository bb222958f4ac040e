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
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A dev chain. Each transaction is mined at once, in a block of its own. */
public final class Anvil implements AutoCloseable {
    public static final Address OWNER = new Address("0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266");

    /** A transaction from one of anvil's own accounts. */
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
    private final long gasLimit;
    private final Child process;
    private final List<Future<?>> proxiedCalls = new ArrayList<>();
    private Future<Void> mining = Future.succeededFuture();

    public Anvil(long chainId) {
        this(chainId, Ports.free());
    }

    public Anvil(long chainId, int port) {
        this(chainId, port, 1_000_000_000, 400);
    }

    /** Each block whose state is kept costs a copy of the whole state. */
    public Anvil(long chainId, int port, long gasLimit, int statesKept) {
        this.gasLimit = gasLimit;
        this.id = ChainId.of(chainId);
        this.port = port;
        process = new Child(
                "anvil",
                List.of(
                        Rig.fixtures().get("anvil").asText(),
                        "--host",
                        "127.0.0.1",
                        "--port",
                        "" + port,
                        "--chain-id",
                        "" + chainId,
                        "--gas-limit",
                        "" + gasLimit,
                        "--prune-history",
                        "" + statesKept,
                        "--disable-code-size-limit",
                        "--order",
                        "fifo",
                        "--slots-in-an-epoch",
                        "4",
                        "--silent"),
                Map.of());
        Rig.eventually().ignoreExceptions().until(() -> head() == 0);
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    public JsonNode rpc(String method, Object... params) {
        ObjectNode request =
                Rig.JSON.createObjectNode().put("jsonrpc", "2.0").put("id", 1).put("method", method);
        request.set("params", Rig.JSON.valueToTree(params));
        JsonNode reply = Rig.join(Reply.send(
                        port,
                        "POST",
                        "127.0.0.1",
                        "/",
                        Buffer.buffer(request.toString()),
                        "Content-Type: application/json"))
                .json();
        assertThat(reply.has("error")).as("%s: %s", method, reply).isFalse();
        return reply.get("result");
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

    public void mine(int blocks) {
        rpc("anvil_mine", blocks);
    }

    public Address deploy(String contract) {
        return deploy(contract, "()");
    }

    public Address deploy(String contract, String types, Object... arguments) {
        Bytes code = Bytes.concat(List.of(
                artifact(contract, "bytecode"), AbiEncoder.encode(TupleType.parse(types), Values.of(arguments))));
        return new Address(transact(Map.of("data", code)).get("contractAddress").asText());
    }

    /** Puts a contract's code at an address of the test's choosing. */
    public Address place(String contract, String address) {
        rpc("anvil_setCode", address, artifact(contract, "runtime"));
        return new Address(address);
    }

    /** Sends a transaction, and gives its receipt. */
    public JsonNode send(Address to, String function, Object... arguments) {
        return send(Tx.of(OWNER, to, function, arguments));
    }

    public JsonNode send(Tx transaction) {
        return transact(transaction.fields());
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

    /** Sends several transactions, and mines them in one block. */
    public void sendTogether(Address to, List<Bytes> calls) {
        sendTogether(calls.stream()
                .map(data -> new Tx(OWNER, to, data, BigInteger.ZERO))
                .toList());
    }

    public void sendTogether(List<Tx> transactions) {
        rpc("evm_setAutomine", false);
        List<String> hashes =
                transactions.stream().map(it -> submit(it.fields())).toList();
        exclusively(() -> rpc("anvil_mine", 1));
        rpc("evm_setAutomine", true);
        assertThat(hashes)
                .allSatisfy(hash -> assertThat(rpc("eth_getTransactionReceipt", hash)
                                .get("status")
                                .asText())
                        .isEqualTo("0x1"));
    }

    /** Gives an action that drops every block mined from now until it is run. */
    public Runnable bookmark() {
        String snapshot = rpc("evm_snapshot").asText();
        return () -> assertThat(exclusively(() -> rpc("evm_revert", snapshot)).asBoolean())
                .isTrue();
    }

    /**
     * Makes a proxied call while no block is being mined. During that instant anvil can answer a call that is pinned to
     * its head with the state of the next block, which no real node does and no client could detect.
     */
    <T> Future<T> betweenBlocks(Supplier<Future<T>> call) {
        synchronized (proxiedCalls) {
            if (!mining.isComplete()) {
                return mining.compose(done -> betweenBlocks(call));
            }
            Future<T> answer = call.get();
            proxiedCalls.removeIf(Future::isComplete);
            proxiedCalls.add(answer);
            return answer;
        }
    }

    private <T> T exclusively(Supplier<T> change) {
        Promise<Void> done = Promise.promise();
        List<Future<?>> running;
        synchronized (proxiedCalls) {
            mining = done.future();
            running = List.copyOf(proxiedCalls);
        }
        try {
            Rig.join(Future.join(running).otherwiseEmpty());
            return change.get();
        } finally {
            done.complete();
        }
    }

    private JsonNode transact(Map<String, Object> fields) {
        return exclusively(() -> mined(fields));
    }

    private JsonNode mined(Map<String, Object> fields) {
        String hash = submit(fields);
        JsonNode receipt = Rig.eventually()
                .pollInterval(Duration.ofMillis(2))
                .until(() -> rpc("eth_getTransactionReceipt", hash), found -> !found.isNull());
        assertThat(receipt.get("status").asText())
                .as("the transaction's status")
                .isEqualTo("0x1");
        return receipt;
    }

    private String submit(Map<String, Object> fields) {
        Map<String, Object> transaction = new HashMap<>(fields);
        transaction.putIfAbsent("from", OWNER);
        transaction.put("gas", "0x" + Long.toHexString(gasLimit * 3 / 4));
        return rpc("eth_sendTransaction", transaction).asText();
    }

    private static Bytes artifact(String contract, String part) {
        return Bytes.fromHex(
                Rig.fixtures().get("contracts").get(contract).get(part).asText());
    }

    @Override
    public void close() {
        process.close();
    }
}
