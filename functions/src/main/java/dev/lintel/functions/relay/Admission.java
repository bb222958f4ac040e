package dev.lintel.functions.relay;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.esp.Registry;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.settings.ChainSettings;
import io.quarkus.arc.All;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Decides whether the relay takes a job: whether it may send it, and whether it could be mined. */
@Singleton
class Admission {
    private static final int MOST_SITES = 16;

    private final RelayIntake intake;
    private final ChainSettings chains;
    private final List<SiteWrites> protocols;

    private record Written(SiteWrites protocol, Address site) {}

    Admission(RelayIntake intake, ChainSettings chains, @All List<SiteWrites> protocols) {
        this.protocols = protocols;
        this.intake = intake;
        this.chains = chains;
    }

    Uni<?> requireAllowed(RelayIntake.Target target, List<SignedTransaction> all) {
        Set<Written> sites = new HashSet<>();
        for (int i = 0; i < all.size(); i++) {
            Call call = all.get(i).call();
            if (isListed(target.chain(), call)) {
                continue;
            }
            Optional<SiteWrites> protocol =
                    protocols.stream().filter(it -> it.isWrite(call.data())).findFirst();
            if (protocol.isEmpty()) {
                throw Problem.FORBIDDEN.because(JobForm.name(i) + " calls "
                        + call.data().slice(0, Math.min(4, call.data().size())) + " on " + call.to()
                        + ", which is neither a "
                        + protocols.stream()
                                .map(SiteWrites::name)
                                .sorted(Comparator.reverseOrder())
                                .collect(joining(", "))
                        + " or ESP write nor on the operator's allow-list.");
            }
            sites.add(new Written(protocol.get(), call.to()));
        }
        if (sites.size() > MOST_SITES) {
            throw Problem.OVER_LIMIT.because("A job writes to at most " + MOST_SITES + " sites.");
        }
        return Multi.createFrom()
                .iterable(sites)
                .call(written -> written.protocol
                        .isSite(target.node(), written.site)
                        .invoke(isSite -> {
                            if (!isSite) {
                                throw Problem.FORBIDDEN.because(written.site + " is neither a "
                                        + written.protocol.name() + " site nor on the operator's allow-list.");
                            }
                        }))
                .collect()
                .last();
    }

    /** The transactions from one place on. The first of them is tried, unless it waits for others or is mined already. */
    Uni<?> requireViable(RelayIntake.Target target, List<SignedTransaction> all, int from) {
        Mempool pool = target.node().mempool();
        SignedTransaction first = all.get(from);
        Address sender = first.call().from();
        return target.node()
                .latest()
                .map(BlockHeader::ref)
                .chain(head -> pool.nonce(sender, head).chain(nonce -> {
                    if (nonce > first.nonce()) {
                        return pool.receipt(first.hash())
                                .invoke(receipt -> conflictIf(
                                        receipt.isEmpty(),
                                        from,
                                        first,
                                        "which another transaction has used. The account's next is " + nonce));
                    }
                    Uni<?> inTurn = nonce == first.nonce()
                            ? first.refusal(pool, head)
                                    .invoke(refusal -> refusal.ifPresent(why -> {
                                        throw why.problem()
                                                .because(JobForm.name(from) + " would fail. " + why.detail());
                                    }))
                            : intake.nextNonce(target, sender)
                                    .invoke(next -> conflictIf(
                                            next < first.nonce(),
                                            from,
                                            first,
                                            "so it would wait for ever. The account's next is " + next));
                    return pool.balance(sender, head)
                            .invoke(balance -> requireFunds(balance, from, first))
                            .call(balance -> requireAffordable(pool, balance, all, from))
                            .chain(() -> inTurn);
                }));
    }

    private boolean isListed(ChainId chain, Call call) {
        EspRegistries.Deployment esp = chains.esp().get(chain);
        return (esp != null && esp.registry().equals(call.to()) && Registry.isWrite(call.data()))
                || chains.relayAllowed().getOrDefault(chain, List.of()).stream()
                        .anyMatch(allowed -> allowed.covers(call));
    }

    /** Keeps out jobs that would hold the relay's room at no cost. A byte of calldata takes 4 gas or more. */
    private static Uni<?> requireAffordable(Mempool pool, BigInteger balance, List<SignedTransaction> all, int from) {
        return pool.market()
                .map(Mempool.Market::baseFee)
                .onFailure(LintelException.of(Problem.BAD_REQUEST))
                .recoverWithItem(BigInteger.ZERO)
                .invoke(baseFee -> {
                    BigInteger least = BigInteger.ZERO;
                    for (int i = from; i < all.size(); i++) {
                        SignedTransaction next = all.get(i);
                        if (next.maxFee().shiftLeft(2).compareTo(baseFee) < 0) {
                            throw Problem.BAD_REQUEST.because(JobForm.name(i) + " pays at most " + next.maxFee()
                                    + " wei for gas, and the base fee is " + baseFee + ".");
                        }
                        least = least.add(next.call().value())
                                .add(baseFee.min(next.maxFee())
                                        .multiply(BigInteger.valueOf(
                                                21_000 + 4L * next.call().data().size())));
                    }
                    if (balance.compareTo(least) < 0) {
                        throw Problem.PAYMENT_REQUIRED.because(
                                "The job costs more than the " + balance + " wei that its sender has.");
                    }
                });
    }

    private static void requireFunds(BigInteger balance, int index, SignedTransaction transaction) {
        if (balance.compareTo(transaction.upFront()) < 0) {
            throw Problem.PAYMENT_REQUIRED.because(JobForm.name(index) + " can cost " + transaction.upFront()
                    + " wei, and " + transaction.call().from() + " has " + balance + ".");
        }
    }

    private static void conflictIf(boolean conflict, int index, SignedTransaction transaction, String why) {
        if (conflict) {
            throw Problem.CONFLICT.because(
                    JobForm.name(index) + " has nonce " + transaction.nonce() + ", " + why + ".");
        }
    }
}
