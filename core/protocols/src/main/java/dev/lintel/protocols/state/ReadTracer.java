package dev.lintel.protocols.state;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.runtime.SharedAnswers;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what a response could have read, from a node's access lists and the code on its way. Responses at one block share its questions. */
public final class ReadTracer implements Tracer {
    static final int MOST_ACCOUNTS = 1024;
    static final int MOST_WATCHED = 64;
    private static final int AT_ONCE = 8;

    /** Of so many accounts, so many slots are tried to show that storage roots are real. */
    private static final int ACCOUNTS_TRIED = 2;

    private static final int SLOTS_TRIED = 8;

    private record At<T>(T what, BlockRef block) {}

    /** Ends a trace early. */
    private static final class Blocked extends RuntimeException {
        private static final long serialVersionUID = 1;
        private final transient ReadSet result;

        Blocked(ReadSet result) {
            super(null, null, false, false);
            this.result = result;
        }

        Blocked(Obstacle obstacle) {
            this(ReadSet.blockedBy(obstacle));
        }
    }

    private final Node node;
    private final StateReader state;
    private final Executor analysis;
    private final Cache<Bytes, CodeTraits> traitsByHash =
            Caffeine.newBuilder().maximumSize(20_000).build();
    private final AsyncCache<At<Address>, CodeTraits> traits = forABlock();
    private final AsyncCache<At<Call>, CallResult> recalledAnswers = forABlock();
    private final AsyncCache<At<Call>, Optional<Map<Address, List<Bytes>>>> recalledLists = forABlock();
    private volatile boolean rootsAreReal;

    /** Code is analysed on {@code analysis}, since a large contract can take some tens of milliseconds. */
    public ReadTracer(Node node, StateReader state, Executor analysis) {
        this.node = node;
        this.state = state;
        this.analysis = analysis;
    }

    @Override
    public Uni<ReadSet> trace(ChainId chain, ReadLog.Reads reads, BlockRef block, boolean blockCounts) {
        return Uni.createFrom()
                .deferred(() -> {
                    obstacleIn(chain, reads).ifPresent(obstacle -> {
                        throw new Blocked(obstacle);
                    });
                    return touchedBy(reads, block)
                            .chain(touched -> withDelegates(touched.slots.keySet(), block)
                                    .chain(code -> of(reads, touched, code, block, blockCounts)));
                })
                .onFailure(Blocked.class)
                .recoverWithItem(blocked -> blocked.result)
                .onFailure(LintelException.class)
                .recoverWithItem(ReadSet.blockedBy(Obstacle.NODE_FAILED));
    }

    /** Asks about each of some things, a few at a time. */
    static <K, V> Uni<Map<K, V>> each(Collection<K> keys, Function<K, Uni<V>> question) {
        return Multi.createFrom()
                .iterable(keys)
                .onItem()
                .transformToUni(key -> question.apply(key).map(answer -> Map.entry(key, answer)))
                .merge(AT_ONCE)
                .collect()
                .asMap(Map.Entry::getKey, Map.Entry::getValue);
    }

    static Optional<Obstacle> obstacleIn(ChainId chain, ReadLog.Reads reads) {
        if (reads.flaws().contains(ReadLog.Flaw.CUT_SHORT)) {
            return Optional.of(Obstacle.CUT_SHORT);
        }
        if (reads.flaws().contains(ReadLog.Flaw.TOO_MUCH)) {
            return Optional.of(Obstacle.TOO_MUCH);
        }
        return reads.flaws().isEmpty() && reads.chains().equals(Set.of(chain))
                ? Optional.empty()
                : Optional.of(Obstacle.MORE_THAN_STATE);
    }

    /** The accounts that a response touched, each with a few of the slots that it read. */
    private static final class Touched {
        final Map<Address, List<Bytes>> slots = new HashMap<>();

        synchronized void add(Map<Address, List<Bytes>> more) {
            more.forEach((account, read) -> slots.put(
                    account,
                    Stream.concat(slots.getOrDefault(account, List.of()).stream(), read.stream())
                            .distinct()
                            .limit(SLOTS_TRIED)
                            .toList()));
            if (slots.size() > MOST_ACCOUNTS) {
                throw new Blocked(Obstacle.TOO_MUCH);
            }
        }

        synchronized boolean listed(Optional<Map<Address, List<Bytes>>> list) {
            add(list.orElseThrow(() -> new Blocked(Obstacle.NO_ACCESS_LIST)));
            return true;
        }
    }

    private Uni<Touched> touchedBy(ReadLog.Reads reads, BlockRef block) {
        Touched touched = new Touched();
        touched.add(reads.accounts());
        leftOutOfLists(reads).forEach(target -> touched.add(Map.of(target, List.of())));
        List<Call> all = Stream.concat(reads.calls().stream(), reads.recalled().keySet().stream())
                .distinct()
                .toList();
        return each(
                        all,
                        call -> reads.calls().contains(call)
                                ? state.accessList(call, block).map(touched::listed)
                                : recalled(call, requireNonNull(reads.recalled().get(call)), touched, block))
                .replaceWith(touched);
    }

    /**
     * A remembered answer must be the answer at this block too. Not every node lists what a revert touched. Its target is watched
     * in any case, and the code that a proxy asks for one function it asks for the page's own.
     */
    private Uni<Boolean> recalled(Call call, CallResult gist, Touched touched, BlockRef block) {
        At<Call> key = new At<>(call, block);
        return SharedAnswers.get(
                        recalledAnswers, key, () -> node.call(call, block).map(ReadLog::gist))
                .chain(now -> {
                    if (!now.equals(gist)) {
                        throw new Blocked(Obstacle.KEEPS_CHANGING);
                    }
                    return now instanceof CallResult.Reverted
                            ? Uni.createFrom().item(true)
                            : SharedAnswers.get(recalledLists, key, () -> state.accessList(call, block))
                                    .map(touched::listed);
                });
    }

    private Uni<Map<Address, CodeTraits>> withDelegates(Set<Address> accounts, BlockRef block) {
        return each(accounts, account -> traitsOf(account, block))
                .chain(own -> each(
                                own.values().stream()
                                        .flatMap(it -> it.delegate().stream())
                                        .toList(),
                                delegate -> traitsOf(delegate, block))
                        .map(delegates -> {
                            Map<Address, CodeTraits> all = new TreeMap<>(Comparator.comparing(Address::hex));
                            all.putAll(own);
                            all.putAll(delegates);
                            return all;
                        }));
    }

    private Uni<CodeTraits> traitsOf(Address account, BlockRef block) {
        return SharedAnswers.get(
                traits,
                new At<>(account, block),
                () -> node.code(account, block)
                        .emitOn(analysis)
                        .map(code -> traitsByHash.get(code.sha256(), hash -> CodeTraits.of(code))));
    }

    private Uni<ReadSet> of(
            ReadLog.Reads reads, Touched touched, Map<Address, CodeTraits> code, BlockRef block, boolean blockCounts) {
        List<Address> all = List.copyOf(code.keySet());
        Function<Obstacle, Blocked> blocked = obstacle -> new Blocked(new ReadSet(Map.of(), all, obstacle, null));
        Optional<Address> readsBlock = firstWith(code, CodeTraits::readsBlock).filter(it -> blockCounts);
        if (readsBlock.isPresent()) {
            throw new Blocked(new ReadSet(Map.of(), all, Obstacle.READS_BLOCK, readsBlock.get()));
        }

        boolean balances = firstWith(code, CodeTraits::readsBalances).isPresent();
        Set<Address> watched = new HashSet<>(leftOutOfLists(reads));
        code.forEach((account, its) -> {
            if (balances
                    || its.mayChange()
                    || !touched.slots.getOrDefault(account, List.of()).isEmpty()) {
                watched.add(account);
            }
        });
        return readsZerosBalance(balances ? reads.calls() : Set.of(), block)
                .chain(zeroToo -> {
                    if (zeroToo) {
                        watched.add(Address.ZERO);
                    }
                    if (watched.size() > MOST_WATCHED) {
                        throw blocked.apply(Obstacle.TOO_MUCH);
                    }
                    return each(
                            watched,
                            account -> state.fingerprint(account, block)
                                    .map(found -> found.filter(it -> isCredible(it, code.get(account)))
                                            .orElseThrow(() -> blocked.apply(Obstacle.NO_PROOF))));
                })
                .call(() -> showRootsAreReal(touched, block).invoke(real -> {
                    if (!real) {
                        throw blocked.apply(Obstacle.ROOTS_UNPROVEN);
                    }
                }))
                .map(fingerprints -> new ReadSet(
                        fingerprints,
                        all.stream()
                                .filter(account -> !watched.contains(account))
                                .toList(),
                        null,
                        null));
    }

    /** A state root under which a contract is proven not to exist is not the root of the state that calls run on. */
    private static boolean isCredible(Bytes fingerprint, @Nullable CodeTraits code) {
        return code == null || code.isEmpty() || !fingerprint.equals(StateReader.ABSENT);
    }

    /** As a sender the zero address is in no list. It collects a dev chain's fees, so it is not watched on the mere chance. */
    private Uni<Boolean> readsZerosBalance(Set<Call> calls, BlockRef block) {
        return each(
                        calls.stream()
                                .filter(call -> call.from().equals(Address.ZERO))
                                .toList(),
                        call -> dependsOnSender(call, block))
                .map(answers -> answers.containsValue(true));
    }

    /** Makes the call as a stranger, who has nothing. That tells nothing if the sender has nothing either. */
    private Uni<Boolean> dependsOnSender(Call call, BlockRef block) {
        Call asStranger = new Call(Address.STRANGER, call.to(), call.data(), call.value());
        return Uni.combine()
                .all()
                .unis(
                        node.call(call, block),
                        node.call(asStranger, block),
                        state.accessList(asStranger, block),
                        state.fingerprint(call.from(), block),
                        state.fingerprint(Address.STRANGER, block))
                .with((own, other, list, sender, stranger) -> !own.equals(other)
                        || sender.equals(stranger)
                        || list.map(it -> it.containsKey(call.from())).orElse(true));
    }

    /** True too for a response that read no storage. Once it has been shown, it holds for the chain. */
    private Uni<Boolean> showRootsAreReal(Touched touched, BlockRef block) {
        List<Address> withSlots = touched.slots.entrySet().stream()
                .filter(it -> !it.getValue().isEmpty())
                .sorted(Comparator.comparingInt(it -> -it.getValue().size()))
                .map(Map.Entry::getKey)
                .limit(ACCOUNTS_TRIED)
                .toList();
        if (rootsAreReal || withSlots.isEmpty()) {
            return Uni.createFrom().item(true);
        }
        return each(
                        withSlots,
                        account -> state.provesStorage(account, requireNonNull(touched.slots.get(account)), block))
                .map(proven -> {
                    if (proven.containsValue(true)) {
                        rootsAreReal = true;
                    }
                    return rootsAreReal;
                });
    }

    private static List<Address> leftOutOfLists(ReadLog.Reads reads) {
        return Stream.concat(
                        Stream.concat(reads.calls().stream(), reads.recalled().keySet().stream())
                                .flatMap(ReadTracer::partiesTo),
                        reads.accounts().keySet().stream())
                .distinct()
                .toList();
    }

    /** An access list leaves these out. The zero address is the sender of every call whose URL names none. */
    private static Stream<Address> partiesTo(Call call) {
        return call.from().equals(Address.ZERO) && call.value().signum() == 0
                ? Stream.of(call.to())
                : Stream.of(call.to(), call.from());
    }

    private static Optional<Address> firstWith(Map<Address, CodeTraits> code, Predicate<CodeTraits> trait) {
        return code.entrySet().stream()
                .filter(it -> trait.test(it.getValue()))
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private static <K, V> AsyncCache<K, V> forABlock() {
        return Caffeine.newBuilder()
                .maximumSize(4096)
                .expireAfterWrite(Duration.ofMinutes(1))
                .buildAsync();
    }
}
