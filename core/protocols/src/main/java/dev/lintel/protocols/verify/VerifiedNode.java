package dev.lintel.protocols.verify;

import dev.lintel.evm.CannotVerify;
import dev.lintel.evm.Evm;
import dev.lintel.evm.Header;
import dev.lintel.evm.Outcome;
import dev.lintel.evm.ProvenState;
import dev.lintel.evm.Request;
import dev.lintel.evm.Rules;
import dev.lintel.evm.StateView;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Verdict;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A chain whose every answer is worked out here from proven state. It fails with {@link Problem#UNVERIFIABLE} where that cannot be done. */
public final class VerifiedNode implements Node, StateReader {
    /** What geth allows a call. A batch has it for all of its calls together. */
    private static final long GAS = 50_000_000;

    private final ChainId chain;
    private final Prover prover;
    private final Optional<Node> unverified;

    /** {@code unverified} is asked for data that is checked against its own hash, which is much quicker than proving it. */
    public VerifiedNode(ChainId chain, Prover prover, Optional<Node> unverified) {
        this.chain = chain;
        this.prover = prover;
        this.unverified = unverified;
    }

    public static Map<ChainId, Node> all(Map<ChainId, Prover> provers, Chains unverified) {
        return provers.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey,
                        it -> new VerifiedNode(it.getKey(), it.getValue(), Optional.of(unverified.node(it.getKey())))));
    }

    @Override
    public Uni<BlockHeader> latest() {
        return prover.latest()
                .map(head -> head.orElseThrow(
                        () -> Problem.NODE_FAILED.because("The anchors of chain " + chain + " name no blocks.")));
    }

    @Override
    public Uni<BlockRef> blockToRead() {
        return prover.latest().map(head -> head.map(BlockHeader::ref).orElse(BlockRef.UNPINNED));
    }

    @Override
    public Uni<BlockHeader> highest() {
        return latest();
    }

    @Override
    public Uni<CallResult> call(Call call, BlockTag at) {
        return read(at, Optional.of(call), (header, view) -> resultOf(run(call, header, view, GAS)));
    }

    @Override
    public <T> Uni<List<T>> callAll(List<Call> calls, BlockTag at, Check<T> check) {
        if (check.isProof() && unverified.isPresent()) {
            return unverified.get().callAll(calls, at, check);
        }
        return read(at, Optional.empty(), (header, view) -> runAll(calls, header, view))
                .map(results -> IntStream.range(0, results.size())
                        .mapToObj(i -> Optional.of(results.get(i))
                                .flatMap(result -> result instanceof CallResult.Returned answer
                                        ? check.read(i, answer.data())
                                        : Optional.<T>empty())
                                .orElseThrow(() -> Problem.CORRUPT_DATA.because(
                                        "The chain has data that is missing or does not match its address.")))
                        .toList());
    }

    @Override
    public Uni<Bytes> code(Address account, BlockTag at) {
        return read(at, Optional.empty(), (header, view) -> Bytes.wrap(view.code(numberOf(account))));
    }

    @Override
    public Uni<Bytes> storage(Address account, Bytes slot, BlockTag at) {
        return read(
                at, Optional.empty(), (header, view) -> Bytes.word(view.storage(numberOf(account), slot.unsigned())));
    }

    /** Not while a proof is made or checked, which must have only what the page needs. */
    @Override
    public boolean readsAhead() {
        return unverified.isPresent();
    }

    @Override
    public StateReader state() {
        return this;
    }

    @Override
    public boolean isAnchored() {
        return true;
    }

    @Override
    public Uni<Run> run(Call call, BlockRef block) {
        return read(block, Optional.of(call), (header, view) -> {
            Outcome outcome = run(call, header, view, GAS);
            return new Run(
                    resultOf(outcome),
                    addressesOf(outcome.reads().accounts()),
                    addressesOf(outcome.reads().changeable()),
                    outcome.reads().block());
        });
    }

    @Override
    public Uni<Optional<Bytes>> fingerprint(Address account, BlockRef block) {
        return read(
                block,
                Optional.empty(),
                (header, view) ->
                        Optional.of(Bytes.wrap(view.leafOf(numberOf(account))).keccak()));
    }

    private Outcome run(Call call, Header header, StateView view, long gas) {
        Outcome outcome = Evm.run(
                view,
                header,
                Rules.of(chain.value(), header),
                Request.call(
                        numberOf(call.from()), numberOf(call.to()), call.data().toArray(), call.value(), gas));
        if (outcome.status() == Outcome.Status.OUT_OF_GAS) {
            throw new CannotVerify("it takes more than " + GAS / 1_000_000 + " million gas");
        }
        return outcome;
    }

    private List<CallResult> runAll(List<Call> calls, Header header, StateView view) {
        List<CallResult> results = new ArrayList<>();
        long gas = GAS;
        for (Call call : calls) {
            Outcome outcome = run(call, header, view, gas);
            gas -= outcome.gasUsed();
            results.add(resultOf(outcome));
        }
        return results;
    }

    private <T> Uni<T> read(BlockTag at, Optional<Call> call, BiFunction<Header, ProvenState.View, T> reading) {
        return prover.header(at)
                .chain(header -> prover.read(new ProvenState(header), call, view -> reading.apply(header, view)))
                .onFailure(CannotVerify.class)
                .transform(why -> Verdict.cannotVerify(String.valueOf(why.getMessage())));
    }

    private static CallResult resultOf(Outcome outcome) {
        Bytes output = Bytes.wrap(outcome.output());
        return outcome.status() == Outcome.Status.RETURNED
                ? new CallResult.Returned(output)
                : new CallResult.Reverted(
                        output,
                        outcome.status() == Outcome.Status.REVERTED ? "execution reverted" : "execution halted");
    }

    private static BigInteger numberOf(Address account) {
        return account.bytes().unsigned();
    }

    private static Set<Address> addressesOf(Set<BigInteger> accounts) {
        return accounts.stream().map(Bytes::word).map(Address::ofWord).collect(Collectors.toSet());
    }
}
