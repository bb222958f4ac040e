package dev.lintel.functions.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.sponsor.L1Fees;
import dev.lintel.protocols.sponsor.SignedOperation;
import dev.lintel.protocols.sponsor.UserOperation;
import dev.lintel.protocols.write.Write;
import dev.lintel.schemas.JobStatus;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.relay.Jobs;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.sponsor.Books;
import dev.lintel.store.sponsor.Budget;
import io.quarkus.arc.All;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Decides whether the sponsor will pay for some operations, and sets their cost aside. It has no key: the pipeline pays. */
@Singleton
public class SponsoredAdmission {
    /** Each lost write is another's that won. */
    private static final int MOST_TRIES = 20;

    private final ChainSettings chains;
    private final BookStore store;
    private final Jobs jobs;
    private final List<SiteWrites> protocols;

    /** What an account is to sign. {@code delegation} is present if it has yet to delegate. */
    public record ToSign(List<UserOperation> operations, Optional<Delegation> delegation) {}

    /** An authorization before it is signed, with the names that viem and ethers take. */
    public record Delegation(ChainId chainId, Address address, long nonce) {}

    SponsoredAdmission(ChainSettings chains, BookStore store, Jobs jobs, @All List<SiteWrites> protocols) {
        this.chains = chains;
        this.store = store;
        this.jobs = jobs;
        this.protocols = protocols;
    }

    /** Refuses what a job of these writes would be refused for now, so that nothing is signed in vain. */
    public Uni<ToSign> prepare(
            RelayIntake.Target target, Address author, List<Write> writes, boolean replaceDelegation) {
        chains.sponsorship(target.chain());
        OperationForm.requireFew(writes.size());
        if (writes.isEmpty()) {
            return Uni.createFrom().item(new ToSign(List.of(), Optional.empty()));
        }
        return EntryPoint.nonce(target.node(), author, BlockTag.LATEST)
                .emitOn(Threads.BLOCKING)
                .map(first -> IntStream.range(0, writes.size())
                        .mapToObj(i -> UserOperation.of(writes.get(i), chains.delegate(target.chain()), first + i))
                        .toList())
                .call(operations -> requireAllowed(target, operations))
                .emitOn(Threads.BLOCKING)
                .call(operations -> costOf(target, operations)
                        .chain(cost -> store.read(target.chain())
                                .chain(stored ->
                                        holding(stored, "", operations.get(0).call(), cost))))
                .chain(operations -> delegationFor(target, author, replaceDelegation)
                        .map(delegation -> new ToSign(operations, delegation)));
    }

    /** The operations from one place on, of which the first is tried. */
    Uni<?> admit(RelayIntake.Target target, String job, List<SignedOperation> all, int from) {
        SignedOperation first = all.get(from);
        List<UserOperation> operations =
                all.stream().skip(from).map(SignedOperation::operation).toList();
        return requireAllowed(target, operations)
                .chain(() -> target.node().latest())
                .map(BlockHeader::ref)
                .call(head -> EntryPoint.nonce(target.node(), first.author(), head)
                        .invoke(next -> {
                            if (next != first.operation().nonce()) {
                                throw Problem.CONFLICT.because(OperationForm.name(from) + " has nonce "
                                        + first.operation().nonce() + ", and the account's next at the entry point is "
                                        + next + ".");
                            }
                        }))
                .call(head -> requireRoyalties(target, first.author(), operations, head))
                .call(head -> first.ready(
                                chains.delegate(target.chain()), target.node(), head, chains.gasCap(target.chain()))
                        .onFailure(failure -> failure instanceof LintelException && !LintelException.isOutage(failure))
                        .transform(failure -> ((LintelException) failure)
                                .problem()
                                .because(OperationForm.name(from) + " would fail. "
                                        + ((LintelException) failure).detail())))
                .emitOn(Threads.BLOCKING)
                .chain(() -> costOf(target, operations))
                .chain(cost -> hold(target.chain(), job, first.operation().call(), cost, MOST_TRIES));
    }

    /** The sponsored job that an account has under way. One with a hold that is not stored yet counts. */
    Uni<Optional<String>> jobOf(Books books, Address author) {
        return Multi.createFrom()
                .iterable(books.jobsOf(author))
                .select()
                .when(job -> jobs.status(job).map(status -> status.orElse(JobStatus.PENDING) == JobStatus.PENDING))
                .collect()
                .asList()
                .map(pending -> pending.stream().findFirst());
    }

    private Uni<?> requireAllowed(RelayIntake.Target target, List<UserOperation> operations) {
        Address site = operations.get(0).call().to();
        chains.sponsorship(target.chain()).budgetOf(site);
        SiteWrites protocol = protocols.stream()
                .filter(it -> operations.stream()
                        .allMatch(
                                operation -> it.isGuardedWrite(operation.call().data())))
                .findFirst()
                .orElseThrow(() -> Problem.FORBIDDEN.because(
                        "The sponsor pays only for the writes of a WTTP or Lintel site that need a right there."));
        long gasCap = chains.gasCap(target.chain());
        if (operations.stream().anyMatch(it -> it.callGas() > gasCap)) {
            throw Problem.OVER_LIMIT.because(
                    "An operation asks for more than the " + gasCap + " gas that one transaction may have.");
        }
        return protocol.isSite(target.node(), site)
                .invoke(isSite -> {
                    if (!isSite) {
                        throw Problem.FORBIDDEN.because(site + " is not a " + protocol.name() + " site.");
                    }
                })
                .chain(() -> EntryPoint.requireAccount(target.node(), chains.delegate(target.chain())));
    }

    private static Uni<?> requireRoyalties(
            RelayIntake.Target target, Address author, List<UserOperation> operations, BlockRef head) {
        BigInteger owed = operations.stream().map(it -> it.call().value()).reduce(BigInteger.ZERO, BigInteger::add);
        return target.node().mempool().balance(author, head).invoke(balance -> {
            if (balance.compareTo(owed) < 0) {
                throw Problem.PAYMENT_REQUIRED.because("The job owes royalties of " + owed
                        + " wei, which no sponsor pays, and " + author + " has " + balance + ".");
            }
        });
    }

    private Uni<Optional<Delegation>> delegationFor(RelayIntake.Target target, Address author, boolean replace) {
        Address delegate = chains.delegate(target.chain());
        return target.node().code(author, BlockTag.LATEST).chain(code -> {
            Optional<Address> present = Authorization.delegateIn(code);
            if (present.equals(Optional.of(delegate))) {
                return Uni.createFrom().item(Optional.empty());
            }
            if (present.isEmpty() && !code.isEmpty()) {
                throw Problem.BAD_REQUEST.because(
                        author + " is a contract, and only an account with a key can be sponsored.");
            }
            if (present.isPresent() && !replace) {
                throw Problem.CONFLICT.because(author + " has delegated to " + present.get()
                        + ". A sponsored write would replace that, so it needs \"replaceDelegation\": true.");
            }
            return target.node()
                    .mempool()
                    .nonce(author, BlockTag.LATEST)
                    .map(nonce -> Optional.of(new Delegation(target.chain(), delegate, nonce)));
        });
    }

    /** The most, at the present fees. An L1 fee is quoted for the largest operation, and scaled by their sizes. */
    private static Uni<BigInteger> costOf(RelayIntake.Target target, List<UserOperation> operations) {
        List<Bytes> calls = operations.stream().map(it -> it.call().data()).toList();
        Bytes largest = Collections.max(calls, Comparator.comparingInt(Bytes::size));
        BigInteger gas = BigInteger.valueOf(
                operations.stream().mapToLong(UserOperation::transactionGas).sum());
        BigInteger bytes =
                BigInteger.valueOf(calls.stream().mapToLong(Bytes::size).sum());
        return Uni.combine()
                .all()
                .unis(target.node().mempool().market(), L1Fees.allowance(target.node(), largest, BlockTag.LATEST))
                .with((market, l1) -> gas.multiply(market.maxFee())
                        .add(l1.multiply(bytes).divide(BigInteger.valueOf(largest.size()))));
    }

    private Uni<?> hold(ChainId chain, String job, Call first, BigInteger cost, int tries) {
        if (tries == 0) {
            throw Problem.OVERLOADED.because("The sponsor is taking too many jobs at once.", Duration.ofSeconds(1));
        }
        return store.read(chain)
                .chain(stored -> holding(stored, job, first, cost).chain(next -> store.write(stored, next)))
                .chain(won -> won ? Uni.createFrom().voidItem() : hold(chain, job, first, cost, tries - 1));
    }

    private Uni<Books> holding(BookStore.Stored stored, String job, Call first, BigInteger cost) {
        Books books = stored.books();
        return jobOf(books, first.from()).map(busy -> {
            if (busy.filter(other -> !other.equals(job)).isPresent()) {
                throw Problem.CONFLICT.because(
                        "An account has one sponsored job at a time, and " + first.from() + " has " + busy.get() + ".");
            }
            return new Budget(first.to(), chains.sponsorship(stored.chain()).budgetOf(first.to()))
                    .hold(
                            books.released(books.jobsOf(first.from())),
                            new Books.Hold(
                                    job,
                                    first.from(),
                                    first.to(),
                                    cost,
                                    stored.now().toEpochMilli()),
                            stored.now());
        });
    }
}
