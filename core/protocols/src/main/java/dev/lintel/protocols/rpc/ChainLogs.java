package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.chain.Log;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** Finds logs on whichever of a chain's endpoints can give them. */
final class ChainLogs {
    /** The most blocks that are searched one by one for a contract's logs, before the caller is asked for fewer. */
    private static final int WIDEST_WALK = 100;

    private static final Duration RETRY_QUERIES = Duration.ofMinutes(1);

    private final Failover failover;
    private final History history;
    private final BloomTrust trust = new BloomTrust();
    private volatile Instant noQueriesUntil = Instant.MIN;

    ChainLogs(Failover failover, History history) {
        this.failover = failover;
        this.history = history;
    }

    void doubtBlooms() {
        trust.forget();
    }

    /** Whether a block's logs could be checked without knowing how many transactions it has. */
    boolean canCheckByBloom(BlockHeader block) {
        return block.transactions() == 0 || trust.believes(block);
    }

    long timesMisled() {
        return trust.timesMisled();
    }

    /** The logs of these blocks that pass a test, which no log does that lacks all of the wanted addresses and topics. */
    Uni<List<Log>> of(List<BlockHeader> blocks, Set<Bytes> wanted, Predicate<Log> test) {
        List<BlockHeader> candidates =
                blocks.stream().filter(block -> trust.mustRead(block, wanted)).toList();
        if (candidates.isEmpty()) {
            return Uni.createFrom().item(List.of());
        }
        LogCheck.Search search = new LogCheck.Search(wanted, trust);
        return Multi.createFrom()
                .deferred(() -> {
                    AtomicInteger done = new AtomicInteger();
                    return Multi.createBy()
                            .repeating()
                            .uni(() -> failover.run(endpoint -> endpoint.logs.read(
                                            candidates.subList(done.get(), candidates.size()), search))
                                    .invoke(portion -> done.addAndGet(portion.blocks())))
                            .whilst(portion -> done.get() < candidates.size());
                })
                .onItem()
                .transformToIterable(LogReader.Portion::logs)
                .filter(test)
                .collect()
                .asList();
    }

    /** See {@code Archive.logsOf}. Where no endpoint takes a query even for one block, as on BSC, the blocks are walked. */
    Uni<Optional<List<Log>>> ofContract(Address contract, long from, long to) {
        if (Instant.now().isBefore(noQueriesUntil)) {
            return walk(contract, from, to);
        }
        AtomicBoolean noQueries = new AtomicBoolean();
        return failover.<Optional<List<Log>>>run(
                        endpoint -> query(endpoint, contract, from, to).map(Optional::of), refusal -> {
                            noQueries.set(
                                    refusal.fault == Fault.NO_METHOD || (refusal.fault == Fault.RANGE && from == to));
                            return RpcException.declined(Fault.RANGE).test(refusal)
                                    ? Optional.of(Optional.empty())
                                    : Optional.empty();
                        })
                .chain(logs -> {
                    if (logs.isPresent() || !noQueries.get()) {
                        return Uni.createFrom().item(logs);
                    }
                    noQueriesUntil = Instant.now().plus(RETRY_QUERIES);
                    return walk(contract, from, to);
                });
    }

    /** The last block is asked for first, since a node that lacks it may answer with a short list and no error. */
    private static Uni<List<Log>> query(Endpoint endpoint, Address contract, long from, long to) {
        return endpoint.channel
                .send(Wire.blockRequest(Wire.quantity(to)))
                .map(Wire::header)
                .chain(() -> endpoint.channel.send(
                        Wire.request("eth_getLogs", Wire.range(from, to).put("address", contract.hex()))))
                .map(Wire::logs);
    }

    private Uni<Optional<List<Log>>> walk(Address contract, long from, long to) {
        return to - from >= WIDEST_WALK
                ? Uni.createFrom().item(Optional.empty())
                : history.headers(from, to)
                        .chain(blocks -> of(
                                blocks,
                                Set.of(contract.bytes()),
                                log -> log.address().equals(contract)))
                        .map(Optional::of);
    }
}
