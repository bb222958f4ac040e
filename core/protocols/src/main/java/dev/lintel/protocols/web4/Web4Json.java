package dev.lintel.protocols.web4;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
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

    /** What was read at the greatest depth is too deep to write once it is a member of something. */
    static Bytes write(JsonNode json) {
        try {
            return Bytes.utf8(MAPPER.writeValueAsString(json));
        } catch (JsonProcessingException tooDeep) {
            throw Problem.OVER_LIMIT.because("The arguments are nested too deeply.");
        }
    }

    static boolean isJson(Bytes text) {
        return READER.isJson(text.toArray());
    }

    /** Empty for what is not JSON, has too many values for its size, or has an exponent beyond 32 bits. */
    static Optional<JsonNode> read(Bytes text) {
        try {
            return Optional.of(READER.read(text.toArray())).filter(json -> !json.isMissingNode());
        } catch (IOException | NumberFormatException notJson) {
            return Optional.empty();
        }
    }
}
