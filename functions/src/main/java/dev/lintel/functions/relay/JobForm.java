package dev.lintel.functions.relay;

import dev.lintel.functions.http.Computing;
import dev.lintel.functions.http.JsonBody;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.write.SignedTransaction;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;

/** Reads a job's transactions from a request's body. */
final class JobForm {
    private static final int MOST_TRANSACTIONS = 2000;

    private static final int LARGEST = 128 * 1024;

    private JobForm() {}

    /** Makes every check that needs no node. */
    static Uni<List<SignedTransaction>> read(JsonBody body, ChainId chain, Computing computing) {
        List<String> given = body.only(List.of("transactions")).strings("transactions");
        if (given.size() > MOST_TRANSACTIONS) {
            throw Problem.OVER_LIMIT.because(
                    "A job has at most " + MOST_TRANSACTIONS + " transactions. Give the rest as another.");
        }
        List<SignedTransaction> all = new ArrayList<>();
        return Multi.createFrom()
                .iterable(given)
                .onItem()
                .transformToUniAndConcatenate(
                        hex -> computing.run(() -> next(hex, all, chain)).invoke(all::add))
                .onItem()
                .ignoreAsUni()
                .replaceWith(all);
    }

    private static SignedTransaction next(String hex, List<SignedTransaction> before, ChainId chain) {
        try {
            SignedTransaction next = SignedTransaction.parse(Bytes.tryHex(hex.strip())
                    .orElseThrow(() -> new IllegalArgumentException("is not 0x and an even number of hex digits")));
            requireInLine(next, before, chain);
            return next;
        } catch (IllegalArgumentException wrong) {
            throw Problem.BAD_REQUEST.because(name(before.size()) + " " + wrong.getMessage() + ".");
        }
    }

    static String name(int index) {
        return "transactions[" + index + "]";
    }

    private static void requireInLine(SignedTransaction next, List<SignedTransaction> earlier, ChainId chain) {
        if (!next.chain().equals(chain)) {
            throw new IllegalArgumentException("is signed for chain " + next.chain() + ", not chain " + chain);
        }
        if (next.raw().size() > LARGEST) {
            throw new IllegalArgumentException("is larger than the " + LARGEST + " bytes that nodes take");
        }
        if (earlier.isEmpty()) {
            return;
        }
        SignedTransaction last = earlier.get(earlier.size() - 1);
        if (!next.call().from().equals(last.call().from())) {
            throw new IllegalArgumentException("is from " + next.call().from() + ", and a job has one sender, here "
                    + last.call().from());
        }
        if (next.nonce() != last.nonce() + 1) {
            throw new IllegalArgumentException("has nonce " + next.nonce()
                    + ", and a job's nonces are consecutive, so it must be " + (last.nonce() + 1));
        }
    }
}
