package dev.lintel.settings;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.failure.Text;

/** An entry of the relay's allow-list. With an empty selector it covers every call to the contract. */
public record AllowedCall(Address contract, Bytes selector) {
    /** Reads {@code CONTRACT[:SELECTOR]}. */
    static AllowedCall parse(String text) {
        String[] parts = text.split(":", 2);
        if (parts.length == 2 && !parts[1].matches("0x[0-9a-fA-F]{8}")) {
            throw new IllegalArgumentException(Text.quote(parts[1]) + " is not a selector: 0x and 8 hex digits");
        }
        return new AllowedCall(new Address(parts[0]), parts.length == 2 ? Bytes.fromHex(parts[1]) : Bytes.EMPTY);
    }

    public boolean covers(Call call) {
        return call.to().equals(contract) && call.data().startsWith(selector);
    }
}
