package dev.lintel.pipeline.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.runtime.Threads;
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
    /** A transaction's receipt, with the attempt that it was. */
    record Mined(Payment.Attempt attempt, Mempool.Receipt receipt) {}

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
                .transformToUniAndMerge(attempt ->
                        pool().receipt(attempt.hash()).map(found -> found.map(receipt -> new Mined(attempt, receipt))))
                .collect()
                .asList()
                .map(all -> all.stream().flatMap(Optional::stream).findFirst());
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
