package dev.lintel.protocols.esp;

import static java.util.Objects.requireNonNull;

import com.esaulpaugh.headlong.abi.TupleType;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.evm.Words;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Reads data points in parallel batches and gives them out in order. What is held at once does not grow with their number. */
public final class DataPoints {
    private static final int BATCH_BYTES = 256 * 1024;
    private static final int MOST_IN_A_BATCH = 64;
    private static final int SIZES_IN_A_BATCH = 100;
    private static final int BATCHES_AHEAD = 4;

    private record Point(Site storage, Bytes address) {}

    private final Chains chains;

    /** Only sizes that have been checked, against the data or against their file's total. */
    private final Cache<Point, Integer> sizes =
            Caffeine.newBuilder().maximumSize(100_000).build();

    public DataPoints(Chains chains) {
        this.chains = chains;
    }

    /** {@code totalSize} is what the points are expected to add up to. It only decides how they are batched. */
    public Multi<Bytes> read(Storage storage, List<Bytes> addresses, long totalSize, BlockTag at, Shelf shelf) {
        int perBatch = (int)
                Math.max(1, Math.min(MOST_IN_A_BATCH, (long) BATCH_BYTES * addresses.size() / Math.max(1, totalSize)));
        return inOrder(
                addresses,
                perBatch,
                batch -> shelf.get(
                                storage.site(),
                                batch.stream().map(storage.format()::nameOf).toList(),
                                missing -> fetch(
                                        storage,
                                        missing.stream()
                                                .map(name -> name.slice(0, Words.SIZE))
                                                .toList(),
                                        at))
                        .invoke(data -> IntStream.range(0, batch.size())
                                .forEach(i -> sizes.put(
                                        new Point(storage.site(), batch.get(i)),
                                        data.get(i).size()))));
    }

    /** The size of each point. {@code beforeAsking} runs if the chain has to be asked. They must add up to {@code totalSize}. */
    public Uni<List<Integer>> sizes(
            Storage storage, List<Bytes> addresses, long totalSize, BlockTag at, Runnable beforeAsking) {
        Map<Point, Integer> known = new HashMap<>(sizes.getAllPresent(addresses.stream()
                .map(address -> new Point(storage.site(), address))
                .toList()));
        List<Bytes> missing = addresses.stream()
                .filter(address -> !known.containsKey(new Point(storage.site(), address)))
                .distinct()
                .toList();
        if (!missing.isEmpty()) {
            beforeAsking.run();
        }
        return inOrder(
                        missing,
                        SIZES_IN_A_BATCH,
                        batch -> callAll(
                                storage, batch, storage.format()::sizeCall, at, (index, answer) -> sizeIn(answer)))
                .collect()
                .asList()
                .map(found -> {
                    IntStream.range(0, found.size())
                            .forEach(i -> known.put(new Point(storage.site(), missing.get(i)), found.get(i)));
                    List<Integer> all = addresses.stream()
                            .map(address -> requireNonNull(known.get(new Point(storage.site(), address))))
                            .toList();
                    if (all.stream().mapToLong(size -> size).sum() != totalSize) {
                        throw Problem.CORRUPT_DATA.because(
                                "The sizes of the file's data points do not add up to its size of " + totalSize
                                        + " bytes.");
                    }
                    sizes.putAll(known);
                    return all;
                });
    }

    private Uni<List<Bytes>> fetch(Storage storage, List<Bytes> addresses, BlockTag at) {
        return callAll(storage, addresses, storage.format()::readCall, at, new Node.Check<Bytes>() {
            @Override
            public Optional<Bytes> read(int index, Bytes answer) {
                return storage.format().verified(addresses.get(index), answer);
            }

            @Override
            public boolean isProof() {
                return true;
            }
        });
    }

    /** A point never changes, so when a long download outlasts its block's state, the latest block does as well. */
    private <T> Uni<List<T>> callAll(
            Storage storage, List<Bytes> addresses, UnaryOperator<Bytes> question, BlockTag at, Node.Check<T> each) {
        Node node = chains.node(storage.site().chain());
        List<Call> calls = addresses.stream()
                .map(address -> Call.to(storage.site().contract(), question.apply(address)))
                .toList();

        return node.callAll(calls, at, each)
                .onFailure(LintelException.of(Problem.NODE_BEHIND).and(failure -> at instanceof BlockRef))
                .recoverWithUni(() -> node.callAll(calls, BlockTag.LATEST, each));
    }

    private static Optional<Integer> sizeIn(Bytes answer) {
        return AbiDecoder.tryDecode(TupleType.parse("(int32)"), answer)
                .map(values -> values.number(0).intValue())
                .filter(size -> size > 0);
    }

    /** Each time a batch is asked for, a few more are started behind it. A reader that stops leaves only those few to finish. */
    private static <T> Multi<T> inOrder(List<Bytes> addresses, int perBatch, Function<List<Bytes>, Uni<List<T>>> work) {
        return Multi.createFrom().context(context -> {
            Iterator<List<Bytes>> batches = IntStream.iterate(
                            0, from -> from < addresses.size(), from -> from + perBatch)
                    .mapToObj(from -> addresses.subList(from, Math.min(addresses.size(), from + perBatch)))
                    .iterator();
            Deque<CompletableFuture<List<T>>> started = new ArrayDeque<>();
            return Multi.createBy()
                    .repeating()
                    .uni(() -> {
                        while (batches.hasNext() && started.size() < BATCHES_AHEAD) {
                            List<Bytes> batch = batches.next();
                            started.add(Uni.createFrom()
                                    .deferred(() -> work.apply(batch))
                                    .subscribeAsCompletionStage(
                                            Parties.in(context).context()));
                        }
                        return started.isEmpty()
                                ? Uni.createFrom().item(List.<T>of())
                                : Uni.createFrom()
                                        .completionStage(started.remove().copy());
                    })
                    .until(List::isEmpty)
                    .onItem()
                    .transformToIterable(batch -> batch);
        });
    }
}
