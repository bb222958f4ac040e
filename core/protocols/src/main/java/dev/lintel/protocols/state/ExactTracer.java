package dev.lintel.protocols.state;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.failure.LintelException;
import io.smallrye.mutiny.Uni;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a response's calls here, and so knows what they read, where {@link ReadTracer} knows only what they could. */
record ExactTracer(StateReader state) implements Tracer {
    @Override
    public Uni<ReadSet> trace(ChainId chain, ReadLog.Reads reads, BlockRef block, boolean blockCounts) {
        return ReadTracer.obstacleIn(chain, reads)
                .map(ExactTracer::blockedBy)
                .orElseGet(() -> ReadTracer.each(
                                Stream.concat(reads.calls().stream(), reads.recalled().keySet().stream())
                                        .distinct()
                                        .toList(),
                                call -> state.run(call, block)
                                        .map(run -> new StateReader.Run(
                                                ReadLog.gist(run.result()),
                                                run.accounts(),
                                                run.changeable(),
                                                run.readsBlock())))
                        .chain(runs -> of(reads, runs, block, blockCounts))
                        .onFailure(LintelException.class)
                        .recoverWithItem(ReadSet.blockedBy(Obstacle.NODE_FAILED)));
    }

    private Uni<ReadSet> of(ReadLog.Reads reads, Map<Call, StateReader.Run> runs, BlockRef block, boolean blockCounts) {
        if (reads.recalled().entrySet().stream()
                .anyMatch(it -> !requireNonNull(runs.get(it.getKey())).result().equals(it.getValue()))) {
            return blockedBy(Obstacle.KEEPS_CHANGING);
        }
        if (blockCounts && runs.values().stream().anyMatch(StateReader.Run::readsBlock)) {
            return blockedBy(Obstacle.READS_BLOCK);
        }
        Set<Address> watched = Stream.concat(
                        reads.accounts().keySet().stream(),
                        runs.values().stream().flatMap(run -> run.changeable().stream()))
                .collect(Collectors.toSet());
        List<Address> others = runs.values().stream()
                .flatMap(run -> run.accounts().stream())
                .filter(account -> !watched.contains(account))
                .distinct()
                .sorted(Comparator.comparing(Address::hex))
                .toList();
        if (watched.size() > ReadTracer.MOST_WATCHED || watched.size() + others.size() > ReadTracer.MOST_ACCOUNTS) {
            return blockedBy(Obstacle.TOO_MUCH);
        }
        return ReadTracer.each(
                        watched, account -> state.fingerprint(account, block).map(Optional::orElseThrow))
                .map(fingerprints -> new ReadSet(fingerprints, others, null, null));
    }

    private static Uni<ReadSet> blockedBy(Obstacle obstacle) {
        return Uni.createFrom().item(ReadSet.blockedBy(obstacle));
    }
}
