package dev.lintel.standalone.publish;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.protocols.write.Write;
import dev.lintel.settings.load.Refusal;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Signs an account's writes and gets them mined, one after another. */
final class Sender {
    private static final Duration PATIENCE = Duration.ofMinutes(30);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(2);

    private final Destination to;
    private final Mempool pool;
    private long nonce;

    /** Waits for what an interrupted run left in the pool, so that plans are made on its result. */
    Sender(Destination to, Report report) {
        this.to = to;
        this.pool = to.author().node().mempool();
        Address account = to.signer().address();
        long pending = wait(pool.pendingNonce(account));
        Supplier<Optional<Long>> caughtUp = () -> Optional.of(wait(pool.nonce(account, BlockTag.LATEST)))
                .filter(mined -> mined >= wait(pool.pendingNonce(account)));
        nonce = caughtUp.get().orElseGet(() -> {
            report.note(
                    "Waiting for the account's earlier transactions, up to nonce " + (pending - 1) + ", to be mined.");
            return poll(caughtUp, "The account's earlier transactions");
        });
    }

    /** Gives the fee that was paid. A write that would fail is not sent. */
    BigInteger send(Write write) {
        SignedTransaction signed =
                SignedTransaction.parse(to.signer().sign(to.site().chain(), nonce, write, wait(pool.market())));
        wait(signed.refusal(pool, BlockTag.LATEST)).ifPresent(why -> {
            throw why;
        });
        offer(signed);
        Mempool.Receipt receipt = poll(() -> receiptOrOffer(signed), "The transaction " + signed.hash());
        if (!receipt.succeeded()) {
            throw new Refusal("The transaction " + signed.hash()
                    + " reverted when it was mined. Run the command again to go on from there.");
        }
        // The next write builds on this one, and another of the provider's nodes may be asked about it.
        poll(
                () -> Optional.of(wait(pool.nonce(to.signer().address(), BlockTag.LATEST)))
                        .filter(mined -> mined > nonce),
                "The transaction " + signed.hash());
        nonce++;
        return receipt.fee();
    }

    private Optional<Mempool.Receipt> receiptOrOffer(SignedTransaction signed) {
        Optional<Mempool.Receipt> receipt = wait(pool.receipt(signed.hash()));
        if (receipt.isEmpty() && !wait(pool.knows(signed.hash()))) {
            offer(signed);
        }
        return receipt;
    }

    /** A refusal is none if it comes of the transaction's having been mined a moment ago. */
    private void offer(SignedTransaction signed) {
        wait(pool.broadcast(signed.raw()))
                .filter(refusal -> !wait(pool.knows(signed.hash())))
                .ifPresent(refusal -> {
                    throw new Refusal("The transaction with nonce " + signed.nonce() + " was not taken. " + refusal
                            + " Run the command again to go on from there.");
                });
    }

    private static <T> T poll(Supplier<Optional<T>> question, String subject) {
        Instant start = Instant.now();
        while (true) {
            Optional<T> answer = question.get();
            Duration waited = Duration.between(start, Instant.now());
            if (answer.isPresent() || waited.compareTo(PATIENCE) > 0) {
                return answer.orElseThrow(() -> new Refusal(subject + " did not get mined within "
                        + PATIENCE.toMinutes() + " minutes. Run the command again to go on from there."));
            }
            wait(Threads.pause(
                    Collections.min(List.of(LONGEST_PAUSE, waited.dividedBy(4).plusMillis(5)))));
        }
    }

    private static <T> T wait(Uni<T> answer) {
        return answer.await().indefinitely();
    }
}
