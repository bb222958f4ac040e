package dev.lintel.pipeline.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.write.Signer;
import dev.lintel.protocols.write.Write;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.relay.Jobs;
import dev.lintel.store.sponsor.BookStore;
import dev.lintel.store.sponsor.Budget;
import dev.lintel.store.sponsor.Payment;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The key that pays on one chain, with its terms.
 *
 * @param maxFee the most that it offers for a write's unit of gas, in wei
 * @param expiry for how long a payment may wait
 */
record Sponsor(
        ChainId chain,
        Signer key,
        RpcNode node,
        BookStore books,
        Jobs jobs,
        ChainSettings chains,
        BigInteger maxFee,
        Duration expiry,
        int reorgDepth) {
    /** For an operation that another has sent first. */
    private static final int MOST_BLOCKS_SEARCHED = 64;

    /** A transaction's receipt, with the attempt that it was, and the entry point's logs about its operation. */
    record Mined(Payment.Attempt attempt, Mempool.Receipt receipt, List<Log> outcome) {}

    Address address() {
        return key.address();
    }

    Mempool pool() {
        return node.mempool();
    }

    /** A site that is no longer listed has nothing more to spend. */
    Budget budgetOf(Address site) {
        return new Budget(site, chains.sponsorship(chain).budgets().getOrDefault(site, BigInteger.ZERO));
    }

    /** The one of a payment's attempts that was mined, if any was. */
    Uni<Optional<Mined>> mined(Payment payment) {
        return Multi.createFrom()
                .iterable(payment.attempts())
                .onItem()
                .transformToUniAndMerge(attempt -> pool().receipt(attempt.hash())
                        .map(found -> found.map(receipt ->
                                new Mined(attempt, receipt, EntryPoint.about(payment.operation(), receipt.logs())))))
                .collect()
                .asList()
                .map(all -> all.stream().flatMap(Optional::stream).findFirst())
                .chain(found -> found.filter(mined -> !mined.attempt.withdrawal() && mined.outcome.isEmpty())
                        .map(mined -> sentByAnother(payment, mined).map(Optional::of))
                        .orElse(Uni.createFrom().item(found)));
    }

    /** Anyone can copy an operation from the pool and get it mined first. That is no fault of its author's, and the write is made. */
    private Uni<Mined> sentByAnother(Payment payment, Mined refused) {
        long last = refused.receipt.block().number();
        long first = Math.min(last, Math.max(payment.attempts().get(0).above() + 1, last - MOST_BLOCKS_SEARCHED));
        return node.logsOf(EntryPoint.ADDRESS, first, last)
                .map(logs -> new Mined(
                        refused.attempt,
                        refused.receipt,
                        EntryPoint.about(payment.operation(), logs.orElse(List.of()))));
    }

    /** The same bytes each time, since a signature depends only on its key and its message. */
    Uni<Bytes> sign(Payment payment, boolean withdrawal, long gas, Mempool.Market fees) {
        return withdrawal
                ? Uni.createFrom()
                        .item(() -> key.sign(chain, payment.nonce(), new Write(nothing(), gas), fees))
                        .runSubscriptionOn(Threads.BLOCKING)
                : books.operation(chain, payment)
                        .emitOn(Threads.BLOCKING)
                        .map(operation -> operation.sentBy(key, chain, payment.nonce(), gas, fees));
    }

    /** What a withdrawal sends. */
    Call nothing() {
        return new Call(address(), address(), Bytes.EMPTY, BigInteger.ZERO);
    }
}
