package dev.lintel.functions.http;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The JSON object in a request's body. Every refusal names the field. */
public final class JsonBody {
    private static final ObjectMapper STRICT = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private final JsonNode object;

    private JsonBody(JsonNode object) {
        this.object = object;
    }

    /** Reads the body whatever its declared type. A field that is not among those known is refused. */
    public static Uni<JsonBody> read(HttpServerRequest request, long limit, String... known) {
        return Uni.createFrom()
                .<Buffer>emitter(emitter -> {
                    Buffer body = Buffer.buffer();
                    request.exceptionHandler(emitter::fail)
                            .endHandler(end -> emitter.complete(body))
                            .handler(piece -> {
                                if ((long) body.length() + piece.length() > limit) {
                                    emitter.fail(Problem.BODY_TOO_LARGE.because(
                                            "The body is larger than the limit of " + limit + " bytes."));
                                } else {
                                    body.appendBuffer(piece);
                                }
                            })
                            .resume();
                })
                .map(body -> parse(body.getBytes(), List.of(known)));
    }

    /** A field that is a string or a whole number. {@code expected} finishes the sentence "it must be". */
    public <T> T scalar(String name, Function<String, Optional<T>> parser, String expected) {
        JsonNode value = required(name);
        return Optional.of(value)
                .filter(it -> it.isTextual() || it.isIntegralNumber())
                .flatMap(it -> parser.apply(it.asText().strip()))
                .orElseThrow(() -> wrong(name, expected, value));
    }

    public List<String> strings(String name) {
        JsonNode value = required(name);
        if (!value.isArray() || value.isEmpty() || !value.valueStream().allMatch(JsonNode::isTextual)) {
            throw wrong(name, "a list of one or more strings", value);
        }
        return value.valueStream().map(JsonNode::asText).toList();
    }

    private JsonNode required(String name) {
        if (!object.hasNonNull(name)) {
            throw Problem.BAD_REQUEST.because("The field " + name + " is missing.");
        }
        return object.get(name);
    }

    private static LintelException wrong(String name, String expected, JsonNode value) {
        return Problem.BAD_REQUEST.because(
                "The field " + name + " must be " + expected + ", not " + Text.quote(value.toString()) + ".");
    }

    /** From bytes, so that a byte-order mark and UTF-16 are recognised. */
    private static JsonBody parse(byte[] bytes, List<String> known) {
        JsonNode object;
        try {
            object = STRICT.readTree(bytes);
        } catch (IOException e) {
            throw Problem.BAD_REQUEST.because("The body is not valid JSON" + whereAndWhy(e) + ".");
        }
        if (!object.isObject()) {
            throw Problem.BAD_REQUEST.because("The body must be a JSON object with " + String.join(", ", known) + ".");
        }
        object.propertyStream()
                .map(Map.Entry::getKey)
                .filter(name -> !known.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw Problem.BAD_REQUEST.because(
                            "Unknown field " + Text.quote(name) + ". The fields are " + String.join(", ", known) + ".");
                });
        return new JsonBody(object);
    }

    private static String whereAndWhy(IOException failure) {
        if (failure instanceof JsonProcessingException json && json.getLocation() != null) {
            JsonLocation at = json.getLocation();
            return " at line " + at.getLineNr() + ", column " + at.getColumnNr() + ": "
                    + Text.quote(json.getOriginalMessage());
        }
        return "";
    }
}
