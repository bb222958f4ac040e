package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.write.Signer;
import dev.lintel.protocols.write.Write;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** An account with a key of its own and plenty of money, which uses a gateway's relay. It signs with web3j. */
public record Wallet(DevChain chain, String key, Address address) {
    private static final AtomicInteger COUNT = new AtomicInteger();

    public static Wallet on(DevChain chain) {
        Wallet wallet = withNoCoin(chain);
        chain.fund(wallet.address, BigInteger.TEN.pow(22));
        return wallet;
    }

    public static Wallet withNoCoin(DevChain chain) {
        String key = Bytes.utf8("wallet " + COUNT.incrementAndGet()).keccak().hex();
        return new Wallet(chain, key, Signer.tryParse(key).orElseThrow().address());
    }

    public Signer signer() {
        return Signer.tryParse(key).orElseThrow();
    }

    public long nonce() {
        return Long.decode(
                chain.rpc("eth_getTransactionCount", address, "latest").asText());
    }

    /** {@code fields} are names and values in turn. Bytes go as base64. */
    public Reply prepare(Lintel gateway, String operation, Object... fields) {
        Map<Object, Object> body = new HashMap<>(Map.of("operation", operation, "from", address));
        for (int i = 0; i < fields.length; i += 2) {
            body.put(fields[i], fields[i + 1] instanceof Bytes bytes ? bytes.toArray() : fields[i + 1]);
        }
        return post(gateway, "prepare", body);
    }

    /** Prepares, signs and submits, waits until the job is mined, and gives the plan. */
    public JsonNode write(Lintel gateway, String operation, Object... fields) {
        Reply plan = prepare(gateway, operation, fields);
        await(gateway, submit(gateway, sign(plan)), "mined", "finalized");
        return plan.json();
    }

    public List<String> sign(Reply plan) {
        assertThat(plan.status()).as("%s", plan.detail()).isEqualTo(200);
        return plan.json()
                .get("transactions")
                .valueStream()
                .map(it -> sign(
                        new ChainId(quantity(it, "chainId")),
                        quantity(it, "nonce").longValue(),
                        new Write(
                                new Call(
                                        address,
                                        new Address(it.get("to").asText()),
                                        Bytes.fromHex(it.get("data").asText()),
                                        quantity(it, "value")),
                                quantity(it, "gas").longValue()),
                        quantity(it, "maxFeePerGas")))
                .toList();
    }

    public String sign(long nonce, Address to, Bytes data) {
        return sign(
                chain.id,
                nonce,
                new Write(new Call(address, to, data, BigInteger.ZERO), 2_000_000),
                BigInteger.TEN.pow(10));
    }

    public String sign(ChainId id, long nonce, Write write, BigInteger maxFee) {
        return signer().sign(id, nonce, write, new Mempool.Market(BigInteger.ZERO, maxFee, 0))
                .hex();
    }

    public Reply submit(Lintel gateway, List<String> signed) {
        return post(gateway, "jobs", Map.of("transactions", signed));
    }

    /** Waits until an accepted job has one of some statuses, and gives it. */
    public static JsonNode await(Lintel gateway, Reply accepted, String... statuses) {
        return await(
                gateway,
                accepted,
                job -> assertThat(job.get("status").asText()).as("%s", job).isIn((Object[]) statuses));
    }

    public static JsonNode await(Lintel gateway, Reply accepted, Consumer<JsonNode> assertion) {
        assertThat(accepted.status()).as("%s", accepted.detail()).isEqualTo(202);
        AtomicReference<JsonNode> job = new AtomicReference<>();
        Rig.eventually().untilAsserted(() -> {
            job.set(gateway.api(accepted.header("Location")).json());
            assertion.accept(job.get());
        });
        return job.get();
    }

    public static BigInteger quantity(JsonNode object, String name) {
        return new BigInteger(object.get(name).asText().substring(2), 16);
    }

    /** A client that is over the rate limit waits its turn. */
    public Reply post(Lintel gateway, String route, Object body) {
        String json = Rig.JSON.valueToTree(body).toString();
        return Rig.eventually()
                .until(() -> gateway.post("/v1/relay/" + chain.id + "/" + route, json), reply -> reply.status() != 429);
    }
}
