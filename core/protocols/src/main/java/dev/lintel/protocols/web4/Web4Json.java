package dev.lintel.protocols.web4;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.runtime.BoundedJson;
import java.io.IOException;
import java.util.Optional;

/** JSON that passes between an app and its contract. Numbers keep their digits. */
final class Web4Json {
    private static final BoundedJson READER = new BoundedJson(features -> features.enable(
                    DeserializationFeature.FAIL_ON_TRAILING_TOKENS, DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES));
    private static final ObjectMapper MAPPER = READER.mapper();

    private Web4Json() {}

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    static Bytes write(JsonNode json) {
        return Bytes.utf8(json.toString());
    }

    static boolean isJson(Bytes text) {
        return READER.isJson(text.toArray());
    }

    /** Empty for what is not JSON, or has too many values for its size. */
    static Optional<JsonNode> read(Bytes text) {
        try {
            return Optional.of(READER.read(text.toArray())).filter(json -> !json.isMissingNode());
        } catch (IOException notJson) {
            return Optional.empty();
        }
    }
}
