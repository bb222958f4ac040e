package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** One RPC endpoint: how it is doing, and what has been learned of its chain and its abilities. */
final class Endpoint {
    private static final Bytes NO_SUCH_BLOCK = Bytes.utf8("no such block").keccak();

    enum Manner {
        /** A question of our own, whose answer says little of the endpoint's health. */
        PROBE,
        AT_ONCE,
        /** Sits out a rate limit. */
        WAITING
    }

    final EndpointEvents events;
    final Channel channel;
    final EndpointHealth health;
    final LogReader logs;
    final Remembered<Boolean> listsAccesses = new Remembered<>();

    private final Dialect dialect;
    private final Remembered<Boolean> identity = new Remembered<>();
    private final Remembered<Boolean> honoursHashes = new Remembered<>();

    Endpoint(EndpointEvents events, Channel channel, EndpointHealth health) {
        this.dialect = events.dialect();
        this.events = events;
        this.channel = channel;
        this.health = health;
        this.logs = new LogReader(channel, events);
    }

    /** Runs an operation here, and notes what its outcome says of the endpoint's health. */
    <T> Uni<AsyncResult<T>> run(Function<Endpoint, Uni<T>> operation, Duration patience, Manner manner) {
        return Deadline.<T>run(
                        patience,
                        manner == Manner.WAITING,
                        () -> verify().chain(() -> operation.apply(this))
                                .onFailure(RpcException.of(Fault.FORBIDDEN))
                                .recoverWithUni(this::forbidden))
                .map(outcome -> {
                    if (outcome.failed()) {
                        return Future.failedFuture(noted(RpcException.from(outcome.cause()), manner));
                    }
                    if (health.answered(manner == Manner.PROBE)) {
                        events.recovered();
                    }
                    return outcome;
                });
    }

    LintelException explain(RpcException refusal) {
        Problem problem = refusal.fault.problem();
        String sentence = events.sentence(refusal.what);
        return problem == Problem.NODE_BUSY ? problem.because(sentence, health.silence()) : problem.because(sentence);
    }

    /** Checks, once, that the endpoint serves the chain it was given for. */
    Uni<Boolean> verify() {
        if (!dialect.hasChainId()) {
            return Uni.createFrom().item(true);
        }
        ChainId chain = dialect.chain();
        return identity.get(() -> channel.send(Wire.request("eth_chainId"))
                .onFailure(RpcException.declined())
                .transform(refusal -> Fault.DENIED.because(RpcException.from(refusal).what))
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
        return honoursHashes.get(() -> channel.send(Wire.emptyCall(Wire.byHash(NO_SUCH_BLOCK)))
                .replaceWith(false)
                .onFailure(RpcException.of(Fault.BEHIND))
                .recoverWithItem(true)
                .onFailure(RpcException.declined(Fault.REVERT))
                .recoverWithItem(false));
    }

    /** A revert that passes the test is a result, and any other a failure. */
    Uni<CallResult> call(ObjectNode call, BlockTag at, Predicate<Throwable> isAnswer) {
        return sendAt(at, block -> Wire.request("eth_call", call, block))
                .<CallResult>map(result -> new CallResult.Returned(Wire.bytes(result)))
                .onFailure(RpcException.of(Fault.REVERT).and(isAnswer))
                .recoverWithItem(revert -> Faults.reverted(RpcException.from(revert)));
    }

    Uni<Bytes> code(Address account, BlockTag at) {
        return sendAt(at, block -> Wire.request("eth_getCode", account.hex(), block))
                .map(Wire::bytes);
    }

    Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return sendAt(at, block -> Wire.request("eth_getStorageAt", account.hex(), slot.hex(), block))
                .map(Wire::bytes);
    }

    /** Sends a request whose last parameter is a block. */
    Uni<JsonNode> sendAt(BlockTag at, Function<Object, ObjectNode> request) {
        return at(at, block -> channel.send(request.apply(block)));
    }

    /** Runs requests that take a block, giving them the block in a form that this endpoint honours. */
    <T> Uni<T> at(BlockTag at, Function<Object, Uni<T>> requests) {
        if (at instanceof BlockRef block && !block.equals(BlockRef.UNPINNED)) {
            return honoursHashes().chain(honours -> honours ? byHash(block, requests) : byNumber(block, requests));
        }
        return requests.apply(at instanceof BlockTag.Height height ? Wire.quantity(height.number()) : "latest");
    }

    /** Tells a 403 for one request from one for all, by the least that a key can be allowed. */
    private <T> Uni<T> forbidden(Throwable refusal) {
        return channel.send(dialect.leastRequest())
                .onItemOrFailure()
                .transformToUni((answer, failure) -> Uni.createFrom()
                        .failure(
                                RpcException.of(Fault.FORBIDDEN).test(failure)
                                        ? Fault.DENIED.because(RpcException.from(refusal).what)
                                        : refusal));
    }

    private RpcException noted(RpcException refusal, Manner manner) {
        // Time that was spent on waiting for a turn is no sign of an endpoint that hangs.
        if (refusal.fault == Fault.TIMEOUT && manner == Manner.WAITING && channel.isPaced()) {
            return Throttle.limited();
        }
        // A rate limit has been noted where it was met.
        if (refusal.fault.sidelines() && refusal.fault != Fault.RATE) {
            forgetIdentity();
            if (health.failed(refusal)) {
                events.failed(refusal.what);
            }
        }
        return refusal;
    }

    private <T> Uni<T> byHash(BlockRef block, Function<Object, Uni<T>> requests) {
        return requests.apply(Wire.byHash(block.hash()))
                .onFailure(RpcException.of(Fault.UNSUPPORTED, Fault.FORBIDDEN, Fault.OTHER))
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
