package dev.lintel.schemas;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Text;

/** Someone paid to use a data point again. {@code contract} is the registry. Amounts are wei, as decimal strings. */
public record RoyaltyPaid(
        ChainId chainId,
        long blockNumber,
        Bytes blockHash,
        Bytes transactionHash,
        Address contract,
        Bytes dataPoint,
        Address publisher,
        Address payer,
        String amount,
        String publisherShare,
        String protocolFee,
        Address feeRecipient,
        Attribution attribution) {
    /** How sure it is that {@code publisher} is who was paid. */
    public enum Attribution {
        EXACT,
        /** The node no longer had the state of that block, or that state did not settle it. */
        LAST_KNOWN;

        @JsonValue
        public String word() {
            return Text.word(this);
        }
    }
}
