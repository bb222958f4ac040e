package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;

/** Sends transactions through a chain's RPC endpoints. */
final class RpcMempool implements Mempool {
    private final Failover failover;

    RpcMempool(Failover failover) {
        this.failover = failover;
    }

    @Override
    public Uni<Market> market() {
        return failover.run(endpoint -> endpoint.channel
                        .send(Wire.blockRequest("latest"))
                        .chain(block -> {
                            if (!block.hasNonNull("baseFeePerGas")) {
                                return Uni.createFrom().item(Optional.<Market>empty());
                            }
                            BigInteger base = Wire.quantity(block.path("baseFeePerGas"));
                            long limit = Wire.quantity(block.path("gasLimit"))
                                    .min(BigInteger.valueOf(Long.MAX_VALUE))
                                    .longValue();
                            return tip(endpoint, base).map(tip -> Optional.of(new Market(base, tip, limit)));
                        }))
                .map(market -> market.orElseThrow(() -> Problem.BAD_REQUEST.because(
                        "This chain has no base fee, so it takes no EIP-1559 transactions.")));
    }

    @Override
    public Uni<BigInteger> balance(Address account, BlockTag at) {
        return failover.run(endpoint -> endpoint.sendAt(
                        at, block -> Wire.request("eth_getBalance", account.hex(), block))
                .map(Wire::quantity));
    }

    @Override
    public Uni<Long> nonce(Address account, BlockTag at) {
        return failover.run(
                endpoint -> endpoint.sendAt(at, block -> count(account, block)).map(RpcMempool::small));
    }

    @Override
    public Uni<Long> pendingNonce(Address account) {
        return failover.run(
                endpoint -> endpoint.channel.send(count(account, "pending")).map(RpcMempool::small));
    }

    @Override
    public Uni<CallResult> simulate(Call call, long gas, BlockTag at) {
        return failover.run(
                endpoint -> endpoint.call(Wire.call(call).put("gas", Wire.quantity(gas)), at, revert -> true));
    }

    @Override
    public Uni<OptionalLong> estimateGas(Call call) {
        return estimateGas(call, Optional.empty(), BlockTag.LATEST);
    }

    @Override
    public Uni<OptionalLong> estimateGas(Call call, Optional<Authorization> first, BlockTag at) {
        return estimate(
                call.from(), at, () -> first.map(it -> Wire.call(call, it)).orElseGet(() -> Wire.call(call)));
    }

    @Override
    public Uni<OptionalLong> estimateCreation(Address from, Bytes code) {
        return estimate(
                from,
                BlockTag.LATEST,
                () -> Wire.object().put("from", from.hex()).put("data", code.hex()));
    }

    private Uni<OptionalLong> estimate(Address from, BlockTag at, Supplier<ObjectNode> transaction) {
        return failover.run(endpoint -> endpoint.sendAt(
                        at, block -> Wire.request("eth_estimateGas", transaction.get(), block))
                .map(gas -> OptionalLong.of(small(gas)))
                .onFailure(RpcException.of(Fault.REVERT))
                .recoverWithItem(OptionalLong.empty())
                // A node refuses in words of its own above its cap. That is what it means if it does estimate less.
                .onFailure(RpcException.declined(Fault.RANGE))
                .recoverWithUni(() -> endpoint.channel
                        .send(Wire.request(
                                "eth_estimateGas",
                                Wire.call(new Call(from, Address.STRANGER, Bytes.EMPTY, BigInteger.ZERO)),
                                "latest"))
                        .replaceWith(OptionalLong.empty())));
    }

    @Override
    public Uni<Optional<String>> broadcast(Bytes signed) {
        return failover.run(endpoint -> endpoint.channel
                .send(Wire.request("eth_sendRawTransaction", signed.hex()))
                .replaceWith(Optional.<String>empty())
                .onFailure(RpcException.of(Fault.DUPLICATE))
                .recoverWithItem(Optional.empty())
                .onFailure(RpcException.of(Fault.REVERT))
                .recoverWithItem(refusal ->
                        Optional.of("The node answered " + Text.quote(RpcException.from(refusal).what) + "."))
                .onFailure(RpcException.declined(Fault.NONCE, Fault.UNDERPRICED, Fault.RANGE))
                .recoverWithItem(refusal -> Optional.of("The node " + RpcException.from(refusal).what + ".")));
    }

    @Override
    public Uni<Boolean> knows(Bytes hash) {
        return failover.run(endpoint -> endpoint.channel
                .send(Wire.request("eth_getTransactionByHash", hash.hex()))
                .map(found -> !found.isNull()));
    }

    @Override
    public Uni<Optional<Receipt>> receipt(Bytes hash) {
        return failover.run(endpoint -> endpoint.channel
                .send(Wire.request("eth_getTransactionReceipt", hash.hex()))
                .map(receipt -> Optional.of(receipt)
                        .filter(it -> it.hasNonNull("blockHash"))
                        .map(RpcMempool::read)));
    }

    private static Uni<BigInteger> tip(Endpoint endpoint, BigInteger baseFee) {
        return endpoint.channel
                .send(Wire.request("eth_maxPriorityFeePerGas"))
                .map(Wire::quantity)
                .onFailure(RpcException.declined())
                .recoverWithUni(() -> endpoint.channel
                        .send(Wire.request("eth_gasPrice"))
                        .map(price -> Wire.quantity(price).subtract(baseFee).max(BigInteger.ZERO)));
    }

    private static Receipt read(JsonNode receipt) {
        return new Receipt(
                new BlockRef(small(receipt.path("blockNumber")), Wire.bytes(receipt.path("blockHash"))),
                small(receipt.path("status")) == 1,
                Wire.quantity(receipt.path("gasUsed"))
                        .multiply(orZero(receipt, "effectiveGasPrice"))
                        .add(orZero(receipt, "l1Fee")),
                receipt.hasNonNull("logs") ? Wire.logs(receipt.path("logs")) : List.of());
    }

    private static BigInteger orZero(JsonNode receipt, String member) {
        return receipt.hasNonNull(member) ? Wire.quantity(receipt.path(member)) : BigInteger.ZERO;
    }

    private static ObjectNode count(Address account, Object block) {
        return Wire.request("eth_getTransactionCount", account.hex(), block);
    }

    private static long small(JsonNode quantity) {
        return Wire.quantity(quantity).longValueExact();
    }
}
