package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A dev chain. Each transaction is mined at once, in a block of its own. */
public final class Anvil extends DevChain {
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
        super(chainId, port, gasLimit * 3 / 4);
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

    @Override
    public void fund(Address account, BigInteger wei) {
        rpc("anvil_setBalance", account, "0x" + wei.toString(16));
    }

    @Override
    public void mine(int blocks) {
        rpc("anvil_mine", blocks);
    }

    /** Puts a contract's code at an address of the test's choosing. */
    public Address place(String contract, String address) {
        rpc("anvil_setCode", address, artifact(contract, "runtime"));
        return new Address(address);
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

    @Override
    JsonNode transact(Map<String, Object> fields) {
        return exclusively(() -> mined(fields));
    }

    @Override
    public void close() {
        process.close();
    }
}
