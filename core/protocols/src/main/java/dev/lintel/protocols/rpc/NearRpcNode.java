package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.Base58;
import dev.lintel.protocols.near.JsonBytes;
import dev.lintel.protocols.near.NearNode;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.Base64;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** A NEAR network as its RPC endpoints show it. */
final class NearRpcNode implements NearNode {
    private final Failover failover;

    NearRpcNode(Failover failover) {
        this.failover = failover;
    }

    @Override
    public Uni<View> view(AccountId account, String method, Bytes arguments, OptionalLong blockHeight) {
        ObjectNode query = query("call_function", account, blockHeight)
                .put("method_name", method)
                .put("args_base64", base64(arguments));
        return send(
                "query",
                query,
                result -> result.has("error")
                        ? NearFaults.ofCall(result.get("error"))
                        : new Returned(
                                bytes(result.path("result")),
                                result.path("block_height").asLong()),
                NearFaults::ofCall);
    }

    @Override
    public Uni<Optional<AccessKey>> accessKey(AccountId account, String publicKey) {
        return send(
                "query",
                query("view_access_key", account, OptionalLong.empty()).put("public_key", publicKey),
                result -> Optional.of(result.at("/permission/FunctionCall"))
                        .filter(JsonNode::isObject)
                        .map(permission -> new AccessKey(
                                Wire.nonce(result.path("nonce")),
                                permission.path("receiver_id").asText(),
                                permission
                                        .path("method_names")
                                        .valueStream()
                                        .map(JsonNode::asText)
                                        .toList())),
                error -> Optional.empty());
    }

    @Override
    public Uni<Bytes> finalBlockHash() {
        return failover.run(endpoint -> endpoint.channel
                .send(request("block", Wire.object().put("finality", "final")))
                .map(block -> Base58.decode(block.at("/header/hash").asText())
                        .filter(hash -> hash.size() == 32)
                        .orElseThrow()));
    }

    /** The same bytes may be sent again after a fault. A nonce that is used then may have been used by them. */
    @Override
    public Uni<Outcome> send(Bytes signed) {
        AtomicInteger sends = new AtomicInteger();
        return failover.run(endpoint -> {
                    sends.incrementAndGet();
                    return broadcast(endpoint, signed);
                })
                .invoke(outcome -> {
                    if (outcome instanceof NonceUsed && sends.get() > 1) {
                        throw Problem.NODE_TIMEOUT.because(
                                "The transaction was sent, but the node has not said what became of it.");
                    }
                });
    }

    private static Uni<Outcome> broadcast(Endpoint endpoint, Bytes signed) {
        return send(
                endpoint,
                "broadcast_tx_commit",
                JsonNodeFactory.instance.arrayNode().add(base64(signed)),
                result -> {
                    JsonNode failure = result.at("/status/Failure");
                    JsonNode panic = failure.at("/ActionError/kind/FunctionCallError/ExecutionError");
                    return failure.isMissingNode()
                            ? new Succeeded(Bytes.wrap(Base64.getDecoder()
                                    .decode(result.at("/status/SuccessValue").asText())))
                            : new Failed(panic.asText(failure.toString()));
                },
                NearFaults::ofTransaction);
    }

    private <T> Uni<T> send(
            String method, JsonNode parameters, Function<JsonNode, T> result, Function<JsonNode, T> refusal) {
        return failover.run(endpoint -> send(endpoint, method, parameters, result, refusal));
    }

    private static <T> Uni<T> send(
            Endpoint endpoint,
            String method,
            JsonNode parameters,
            Function<JsonNode, T> result,
            Function<JsonNode, T> refusal) {
        return endpoint.channel
                .send(request(method, parameters))
                .<T>map(result)
                .onFailure(RpcException.of(Fault.REVERT))
                .recoverWithItem(error -> refusal.apply(
                        Wire.parse(Buffer.buffer(RpcException.from(error).what)).orElseThrow()));
    }

    private static ObjectNode request(String method, JsonNode parameters) {
        return Wire.request(method).set("params", parameters);
    }

    private static ObjectNode query(String type, AccountId account, OptionalLong blockHeight) {
        ObjectNode query = Wire.object().put("request_type", type).put("account_id", account.text());
        return blockHeight.isPresent()
                ? query.put("block_id", blockHeight.getAsLong())
                : query.put("finality", "optimistic");
    }

    private static Bytes bytes(JsonNode numbers) {
        return JsonBytes.ofNumbers(numbers).orElseThrow();
    }

    private static String base64(Bytes bytes) {
        return Base64.getEncoder().encodeToString(bytes.toArray());
    }
}
