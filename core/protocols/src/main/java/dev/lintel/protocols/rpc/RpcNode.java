package dev.lintel.protocols.rpc;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A chain as its RPC endpoints show it. */
public final class RpcNode implements Archive {
    private static final int HEADERS_AT_ONCE = 100;

    private static final Predicate<Throwable> NO_METHOD = RpcException.of(Fault.NO_METHOD);

    private final Failover failover;
    private final ChainLogs logs;
    private final StateReader state;
    private volatile boolean namesFinalized;
    private volatile Optional<BlockHeader> announced = Optional.empty();

    RpcNode(Failover failover) {
        this.failover = failover;
        this.logs = new ChainLogs(failover, this);
        this.state = new RpcState(failover);
    }

    /** Contacts each endpoint now, not at first use, and gives what is wrong with those that cannot be used. */
    public Uni<List<LintelException>> check(Duration patience) {
        return failover.check(patience);
    }

    /** Finds out what each endpoint can do. It takes the endpoints' announcements for itself, so it is for a pool of its own. */
    public Uni<List<EndpointFacts>> examine() {
        return Uni.createFrom()
                .deferred(() -> Uni.join()
                        .all(failover.endpoints().stream()
                                .map(endpoint -> new Examination(endpoint).run())
                                .toList())
                        .andFailFast());
    }

    RpcProofs proofs() {
        return new RpcProofs(failover, state);
    }

    public Mempool mempool() {
        return new RpcMempool(failover);
    }

    @Override
    public Uni<BlockHeader> latest() {
        return failover.run(RpcNode::latestOf);
    }

    @Override
    public Uni<BlockRef> blockToRead() {
        return failover.run(endpoint -> latestOf(endpoint).map(BlockHeader::ref), NO_METHOD, BlockRef.UNPINNED);
    }

    @Override
    public Uni<BlockHeader> highest() {
        return failover.best(RpcNode::latestOf, Comparator.comparingLong(BlockHeader::number))
                .chain(best -> best.map(head -> Uni.createFrom().item(head)).orElseGet(this::latest));
    }

    @Override
    public boolean hearsEveryEndpoint() {
        return failover.allWorking();
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        return call(Wire.call(call), at);
    }

    @Override
    public Uni<CallResult> construct(Bytes creationCode) {
        return call(Wire.object().put("from", Address.STRANGER.hex()).put("data", creationCode.hex()), BlockTag.LATEST);
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        Supplier<RpcException> corrupt =
                () -> Fault.CORRUPT.because("gave data that is missing or does not match its address");
        return failover.run(endpoint -> endpoint.at(
                        at,
                        block -> endpoint.channel.sendAll(calls.stream()
                                .map(call -> Wire.request("eth_call", Wire.call(call), block))
                                .toList()))
                .onFailure(RpcException.of(Fault.REVERT))
                .transform(revert -> Faults.isOutOfGas(revert)
                        ? Fault.UNSUPPORTED.because("reached its gas cap on a call")
                        : corrupt.get())
                .map(answers -> IntStream.range(0, answers.size())
                        .mapToObj(i -> check.read(i, Wire.bytes(answers.get(i))).orElseThrow(corrupt))
                        .toList()));
    }

    @Override
    public boolean readsAhead() {
        return true;
    }

    @Override
    public StateReader state() {
        return state;
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        return failover.run(endpoint -> endpoint.code(account, at));
    }

    @Override
    public Uni<Optional<Bytes>> codeIfOffered(Address account, BlockTag at) {
        return failover.run(endpoint -> endpoint.code(account, at).map(Optional::of), NO_METHOD, Optional.empty());
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return failover.run(endpoint -> endpoint.storage(account, slot, at));
    }

    @Override
    public Uni<Optional<Bytes>> storageIfOffered(Address account, Bytes slot, BlockTag at) {
        return failover.run(
                endpoint -> endpoint.storage(account, slot, at).map(Optional::of), NO_METHOD, Optional.empty());
    }

    @Override
    public Uni<List<BlockHeader>> headers(long from, long to) {
        return Multi.createFrom()
                .items(() -> LongStream.rangeClosed(from, to).boxed())
                .map(number -> Wire.blockRequest(Wire.quantity(number)))
                .group()
                .intoLists()
                .of(HEADERS_AT_ONCE)
                .onItem()
                .transformToUniAndConcatenate(requests -> failover.run(endpoint -> endpoint.channel
                        .sendAll(requests)
                        .map(blocks -> blocks.stream().map(Wire::header).toList())))
                .onItem()
                .transformToIterable(headers -> headers)
                .collect()
                .asList();
    }

    @Override
    public Uni<List<Log>> logs(List<BlockHeader> blocks, Set<Bytes> signatures) {
        return logs.of(blocks, signatures, log -> signatures.contains(log.signature()));
    }

    @Override
    public void doubtBlooms() {
        logs.doubtBlooms();
    }

    @Override
    public long timesMisled() {
        return logs.timesMisled();
    }

    @Override
    public Uni<BlockHeader> finalized() {
        return failover.run(endpoint ->
                        endpoint.channel.send(Wire.blockRequest("finalized")).map(Wire::header))
                .invoke(() -> namesFinalized = true);
    }

    /** On a chain that has never named a finalized block, the deepest reorg that is followed stands in for it. */
    public Uni<Long> finalHeight(int reorgDepth) {
        return finalized()
                .map(BlockHeader::number)
                .onFailure(LintelException.of(Problem.NODE_BEHIND)
                        .or(LintelException.of(Problem.NODE_FAILED))
                        .and(refusal -> !namesFinalized))
                .recoverWithUni(() -> latest().map(head -> head.number() - reorgDepth));
    }

    @Override
    public Uni<Optional<List<Log>>> logsOf(Address contract, long from, long to) {
        return logs.ofContract(contract, from, to);
    }

    @Override
    public Uni<List<Transaction>> transactions(BlockRef block) {
        return failover.run(endpoint -> endpoint.channel
                .send(Wire.request("eth_getBlockByHash", block.hash().hex(), true))
                .map(Wire::transactions));
    }

    @Override
    public boolean announceHeadsTo(Runnable listener) {
        return failover.inOrder().stream()
                .filter(endpoint -> endpoint.health.isHealthy())
                .anyMatch(endpoint -> endpoint.channel.announceHeadsTo(header -> {
                    announced = Wire.announced(header).filter(logs::canCheckByBloom);
                    listener.run();
                }));
    }

    @Override
    public Optional<BlockHeader> lastAnnounced() {
        return announced;
    }

    /** A revert is the contract's answer. Running out of gas is one endpoint's, and the next may have a higher cap. */
    private Uni<CallResult> call(ObjectNode call, BlockTag at) {
        return failover.run(
                endpoint -> endpoint.call(call, at, Predicate.not(Faults::isOutOfGas)),
                refusal -> Faults.isOutOfGas(refusal) ? Optional.of(Faults.reverted(refusal)) : Optional.empty());
    }

    private static Uni<BlockHeader> latestOf(Endpoint endpoint) {
        return endpoint.channel.send(Wire.blockRequest("latest")).map(Wire::header);
    }
}
