package dev.lintel.protocols.chain;

import java.util.Locale;

/** What the EVM made of a call. A fault of the node is a failure, never one of these. */
public sealed interface CallResult {
    record Returned(Bytes data) implements CallResult {}

    /** A revert, or an exceptional halt such as running out of gas. {@code message} is the node's wording. */
    record Reverted(Bytes data, String message) implements CallResult {
        public boolean isOutOfGas() {
            return data.isEmpty()
                    && message.toLowerCase(Locale.ROOT).replace(" ", "").contains("outofgas");
        }
    }
}
