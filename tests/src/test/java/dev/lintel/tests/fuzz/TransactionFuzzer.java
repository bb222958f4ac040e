package dev.lintel.tests.fuzz;

import dev.lintel.protocols.write.SignedTransaction;

/** The bytes of a signed transaction. */
public final class TransactionFuzzer {
    private TransactionFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        try {
            SignedTransaction.parse(Fuzzing.stretch(input, 1 << 18)).upFront();
        } catch (IllegalArgumentException refused) {
            // This is the parser's refusal. The relay's job form puts its phrase into a 400.
        }
    }
}
