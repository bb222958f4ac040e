package dev.lintel.protocols.near;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import java.util.Optional;

/** The two ways in which NEAR's JSON holds bytes. */
public final class JsonBytes {
    private JsonBytes() {}

    public static Optional<Bytes> ofNumbers(JsonNode array) {
        if (!array.isArray() || !array.valueStream().allMatch(number -> number.isInt() && number.asInt() >> 8 == 0)) {
            return Optional.empty();
        }
        byte[] bytes = new byte[array.size()];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) array.get(i).asInt();
        }
        return Optional.of(Bytes.wrap(bytes));
    }

    public static Optional<Bytes> of(JsonNode value) {
        return value.isTextual() ? Bytes.tryBase64(value.asText()) : ofNumbers(value);
    }
}
