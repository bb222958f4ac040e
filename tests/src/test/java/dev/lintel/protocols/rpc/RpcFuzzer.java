package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bloom;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.tests.fuzz.Fuzzing;
import io.smallrye.mutiny.Uni;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * A line that names a question, then a node's reply to it. The first request has the id 2, or 1 on NEAR. Results are read
 * through the node, which is what turns {@link Wire}'s refusals and {@link RpcException} into ours.
 */
public final class RpcFuzzer {
    private static final EndpointUrl URL = EndpointUrl.parse("http://node.test/secret-key");

    /** Too short for any pause before another try. */
    private static final RpcLimits LIMITS = new RpcLimits(Duration.ofMillis(140), 4, 4, 64 << 20);

    private static final Bytes HASH = Bytes.fromHex("0x" + "11".repeat(32));
    private static final BlockHeader BLOCK = new BlockHeader(new BlockRef(1, HASH), HASH, Instant.EPOCH, Bloom.NONE, 1);
    private static final Call CALL = Call.to(Address.STRANGER, Bytes.EMPTY);
    private static final AccountId APP = new AccountId("app.near");

    private RpcFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<Bytes> fields = Fuzzing.fields(Fuzzing.stretch(input, 1 << 20), 2);
        Buffer text = Buffer.buffer(fields.get(1).toArray());
        NearFaults.ofBare(new Exchange.Reply(400, MultiMap.caseInsensitiveMultiMap(), text));
        Wire.parse(text).ifPresent(reply -> {
            // The node takes any failure for a malformed reply, so what must not fail at all is also called directly.
            Faults.ofStatus(403, Optional.of(Faults.ofError("eth_getLogs", reply.path("error"), URL)));
            NearFaults.ofError(reply.path("error"), URL);
            Wire.announced(reply.path("result"));
            Fuzzing.mayRefuse(() -> ask(fields.get(0).text(), reply).await().indefinitely());
        });
    }

    private static Uni<?> ask(String question, JsonNode reply) {
        RpcNode node = new RpcNode(answering(Dialect.ethereum(ChainId.MAINNET), reply));
        NearNode near = new NearRpcNode(answering(Dialect.near(Network.MAINNET), reply));
        return switch (question) {
            case "block" -> node.latest();
            case "batch" -> node.callAll(List.of(CALL, CALL), BlockTag.LATEST, (index, data) -> Optional.of(data));
            case "logs" -> node.logs(List.of(BLOCK), Set.of(HASH));
            case "transactions" -> node.transactions(BLOCK.ref());
            case "balance" -> node.mempool().balance(Address.STRANGER, BlockTag.LATEST);
            case "receipt" -> node.mempool().receipt(HASH);
            case "broadcast" -> node.mempool().broadcast(HASH);
            case "near-view" -> near.view(APP, "web4_get", Bytes.EMPTY, OptionalLong.empty());
            case "near-key" -> near.accessKey(APP, "ed25519:key");
            case "near-block" -> near.finalBlockHash();
            case "near-send" -> near.send(HASH);
            default -> node.call(CALL, BlockTag.LATEST);
        };
    }

    private static Failover answering(Dialect dialect, JsonNode reply) {
        Transport transport = (request, parties, answer) -> answer.tryComplete(
                request.path("method").asText().equals("eth_chainId")
                        ? Wire.object().put("result", "0x1").set("id", request.get("id"))
                        : reply);
        EndpointEvents events = new EndpointEvents(RpcListener.NONE, dialect, "1");
        EndpointHealth health = new EndpointHealth(InstantSource.system());
        Channel channel = new Channel(transport, URL, new Throttle(LIMITS, health, events), events);
        return new Failover(List.of(new Endpoint(events, channel, health)), LIMITS.timeout());
    }
}
