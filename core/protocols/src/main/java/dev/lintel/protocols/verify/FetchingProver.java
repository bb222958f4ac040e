package dev.lintel.protocols.verify;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.evm.Header;
import dev.lintel.evm.Lacks;
import dev.lintel.evm.ProvenState;
import dev.lintel.evm.Words;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a reading, fetches what it lacked, and runs it again. A node can bring each of the bounds here about, so passing one is an
 * error, and never a reason to take the node's word.
 */
public final class FetchingProver implements Prover {
    private static final int MOST_ROUNDS = 128;
    private static final int MOST_BYTES = 32 << 20;
    private static final Duration LONGEST_READING = Duration.ofSeconds(30);
    private static final Duration LONGEST_HINT = Duration.ofSeconds(3);
    private static final int MOST_HINTED = 4096;
    private static final int ORDERS_AT_ONCE = 4;
    private static final int SELECTOR = 4;

    private final Anchors anchors;
    private final ProofSource source;
    private final Workspace workspace;
    private final Cache<BigInteger, Boolean> codeFetched =
            Caffeine.newBuilder().maximumSize(10_000).build();

    public FetchingProver(Anchors anchors, ProofSource source, Workspace workspace) {
        this.anchors = anchors;
        this.source = source;
        this.workspace = workspace;
    }

    @Override
    public Uni<Optional<BlockHeader>> latest() {
        return anchors.latest();
    }

    @Override
    public Uni<Header> header(BlockTag at) {
        return anchors.header(at);
    }

    @Override
    public <T> Uni<T> read(ProvenState state, Optional<Call> call, Function<ProvenState.View, T> reading) {
        return Threads.within(
                LONGEST_READING,
                Parties.with(parties -> {
                    FairShare.Claim room = workspace.room.claim(parties);
                    return new Rounds<>(state, call, reading, room)
                            .next(1)
                            .onTermination()
                            .invoke(room::release);
                }),
                () -> Problem.OUT_OF_TIME.because(
                        "Verifying a call took more than " + LONGEST_READING.toSeconds() + " s."));
    }

    /** Either a reading's value, or what to fetch for it. */
    private record Round<T>(Optional<T> value, List<ProofSource.Order> orders, Optional<Call> toHint) {}

    private final class Rounds<T> {
        private final ProvenState state;
        private final ProvenState hintedState;
        private final BlockRef block;
        private final Function<ProvenState.View, T> reading;
        private final FairShare.Claim room;

        /** Held here too, since the cache may drop any of it before the next round. */
        private final Map<BigInteger, byte[]> fetched = new ConcurrentHashMap<>();

        private final AtomicLong fetchedBytes = new AtomicLong();
        private volatile Optional<Call> unhinted;
        private volatile ProofSource.Order hinted = new ProofSource.Order(List.of(), List.of());

        Rounds(ProvenState state, Optional<Call> call, Function<ProvenState.View, T> reading, FairShare.Claim room) {
            this.state = state;
            this.hintedState = new ProvenState(state.header());
            this.block = new BlockRef(
                    state.header().number(), Bytes.word(state.header().hash()));
            this.unhinted = call;
            this.reading = reading;
            this.room = room;
        }

        Uni<T> next(int number) {
            if (number > MOST_ROUNDS) {
                throw Problem.OVER_LIMIT.because(
                        "Verifying a call takes more than " + MOST_ROUNDS + " rounds of fetching.");
            }
            return workspace
                    .run(this::run)
                    .chain(round -> round.value
                            .map(value -> Uni.createFrom().item(value))
                            .orElseGet(() -> Uni.combine()
                                    .all()
                                    .unis(
                                            fetch(round.orders),
                                            round.toHint
                                                    .map(this::hint)
                                                    .orElse(Uni.createFrom().voidItem()))
                                    .discardItems()
                                    .chain(() -> next(number + 1))));
        }

        private Round<T> run() {
            ProvenState.Reading<T> read = state.read(this::known, reading);
            if (read.value().isPresent()) {
                return new Round<>(read.value(), List.of(), Optional.empty());
            }
            Lacks lacks = read.lacks();
            Lacks likely = hintedState
                    .read(this::known, view -> Orders.touch(hinted, view))
                    .lacks();
            // A call with no arguments that lacks only its own contract may need nothing else.
            Optional<Call> toHint = unhinted.filter(call -> call.data().size() > SELECTOR
                    || !lacks.code().contains(call.to().bytes().unsigned()));
            return new Round<>(
                    Optional.empty(),
                    Orders.of(
                            List.of(lacks, likely),
                            state.header(),
                            account -> codeFetched.getIfPresent(account) != null),
                    toHint);
        }

        private byte @Nullable [] known(BigInteger hash) {
            byte[] own = fetched.get(hash);
            return own == null ? workspace.preimages.getIfPresent(hash) : own;
        }

        private Uni<Void> fetch(List<ProofSource.Order> orders) {
            return Multi.createFrom()
                    .iterable(orders)
                    .onItem()
                    .transformToUni(order -> source.fetch(
                                    order, block, answer -> Orders.check(order, state.header(), answer))
                            .invoke(proven -> keep(order, proven)))
                    .merge(ORDERS_AT_ONCE)
                    .onItem()
                    .ignoreAsUni();
        }

        private void keep(ProofSource.Order order, Map<BigInteger, byte[]> proven) {
            long more = proven.entrySet().stream()
                    .filter(it -> !fetched.containsKey(it.getKey()))
                    .mapToLong(it -> Workspace.weightOf(it.getValue()))
                    .sum();
            if (fetchedBytes.addAndGet(more) > MOST_BYTES) {
                throw Problem.OVER_LIMIT.because(
                        "Verifying a call takes more than " + (MOST_BYTES >> 20) + " MiB of proofs and code.");
            }
            if (!room.take(more)) {
                throw Workspace.overloaded();
            }
            fetched.putAll(proven);
            workspace.preimages.putAll(proven);
            order.accounts().stream()
                    .filter(ProofSource.Account::withCode)
                    .forEach(
                            account -> codeFetched.put(account.address().bytes().unsigned(), true));
        }

        private Uni<Void> hint(Call call) {
            unhinted = Optional.empty();
            return source.hint(call, block)
                    .onFailure()
                    .recoverWithItem(Optional.empty())
                    .ifNoItem()
                    .after(LONGEST_HINT)
                    .on(Threads.TIMER)
                    .recoverWithItem(Optional.empty())
                    .invoke(list -> hinted = new ProofSource.Order(
                            list.orElse(Map.of()).entrySet().stream()
                                    .limit(MOST_HINTED)
                                    .map(it -> new ProofSource.Account(
                                            it.getKey(),
                                            it.getValue().stream()
                                                    .filter(slot -> slot.size() == Words.SIZE)
                                                    .toList(),
                                            true))
                                    .toList(),
                            List.of()))
                    .replaceWithVoid();
        }
    }
}
