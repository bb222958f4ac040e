package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import io.smallrye.mutiny.Uni;
import java.util.function.Function;
import java.util.function.Supplier;

/** One RPC endpoint: how it is doing, and what has been learned of its chain and its abilities. */
final class Endpoint {
    private static final Bytes NO_SUCH_BLOCK = Bytes.utf8("no such block").keccak();

    final String name;
    final Channel channel;
    final Standing standing;
    final LogReader logs;

    private final Dialect dialect;
    private final Remembered<Boolean> identity = new Remembered<>();
    private final Remembered<Boolean> honoursHashes = new Remembered<>();

    Endpoint(Dialect dialect, String name, Channel channel, Standing standing) {
        this.dialect = dialect;
        this.name = name;
        this.channel = channel;
        this.standing = standing;
        this.logs = new LogReader(channel);
    }

    /** Checks, once, that the endpoint serves the chain it was given for. */
    Uni<Boolean> verify() {
        if (!dialect.hasChainId()) {
            return Uni.createFrom().item(true);
        }
        ChainId chain = dialect.chain();
        return identity.get(() -> channel.send(Wire.request("eth_chainId"))
                .map(Wire::quantity)
                .map(actual -> {
                    if (!actual.equals(chain.value())) {
                        throw Fault.WRONG_CHAIN.because("is on chain " + actual + ", not chain " + chain);
                    }
                    return true;
                }));
    }

    /** After an outage there may be another node behind the URL. */
    void forgetIdentity() {
        identity.forget();
    }

    /** Whether state can be asked for by block hash (EIP-1898). A node that ignores the hash answers for any hash. */
    Uni<Boolean> honoursHashes() {
        return honoursHashes.get(() -> channel.send(Wire.request(
                        "eth_call", Wire.call(Call.to(Address.ZERO, Bytes.EMPTY)), Wire.byHash(NO_SUCH_BLOCK)))
                .replaceWith(false)
                .onFailure(RpcException.of(Fault.BEHIND))
                .recoverWithItem(true)
                .onFailure(RpcException.of(Fault.UNSUPPORTED, Fault.OTHER, Fault.REVERT))
                .recoverWithItem(false));
    }

    Uni<CallResult> call(ObjectNode call, BlockTag at) {
        return sendAt(at, block -> Wire.request("eth_call", call, block))
                .<CallResult>map(result -> new CallResult.Returned(Wire.bytes(result)))
                .onFailure(RpcException.of(Fault.REVERT))
                .recoverWithItem(revert -> Faults.reverted(RpcException.from(revert)));
    }

    /** Sends a request whose last parameter is a block. */
    Uni<JsonNode> sendAt(BlockTag at, Function<Object, ObjectNode> request) {
        return at(at, block -> channel.send(request.apply(block)));
    }

    /** Runs requests that take a block, giving them the block in a form that this endpoint honours. */
    <T> Uni<T> at(BlockTag at, Function<Object, Uni<T>> requests) {
        if (at instanceof BlockRef block) {
            return honoursHashes().chain(honours -> honours ? byHash(block, requests) : byNumber(block, requests));
        }
        return requests.apply(at instanceof BlockTag.Height height ? Wire.quantity(height.number()) : "latest");
    }

    private <T> Uni<T> byHash(BlockRef block, Function<Object, Uni<T>> requests) {
        return requests.apply(Wire.byHash(block.hash()))
                .onFailure(RpcException.of(Fault.UNSUPPORTED, Fault.OTHER))
                .recoverWithUni(() -> {
                    honoursHashes.forget();
                    return byNumber(block, requests);
                });
    }

    /** Reads at the height, then checks that the block there is still the one meant. A revert needs that check too. */
    private <T> Uni<T> byNumber(BlockRef block, Function<Object, Uni<T>> requests) {
        String height = Wire.quantity(block.number());
        Supplier<Uni<?>> confirm =
                () -> channel.send(Wire.blockRequest(height)).map(Wire::header).invoke(header -> {
                    if (!header.ref().equals(block)) {
                        throw Fault.BEHIND.because("has another block at height " + block.number());
                    }
                });
        return requests.apply(height).onItemOrFailure().transformToUni((result, failure) -> {
            Uni<T> outcome = failure == null
                    ? Uni.createFrom().item(result)
                    : Uni.createFrom().failure(failure);
            return failure == null || RpcException.of(Fault.REVERT).test(failure)
                    ? confirm.get().replaceWith(outcome)
                    : outcome;
        });
    }
}
