package dev.lintel.protocols.chain;

/** What the EVM made of a call. A fault of the node is a failure, never one of these. */
public sealed interface CallResult {
    record Returned(Bytes data) implements CallResult {}

    /** A revert, or an exceptional halt such as running out of gas. {@code message} is the node's wording. */
    record Reverted(Bytes data, String message, boolean isOutOfGas) implements CallResult {
        public Reverted(Bytes data, String message) {
            this(data, message, false);
        }
    }
}
