package dev.lintel.functions.http;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.BoundedJson;
import io.netty.buffer.ByteBufInputStream;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The JSON object in a request's body. Every refusal names the field. */
public final class JsonBody {
    private static final BoundedJson STRICT =
            new BoundedJson(features -> features.enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS));

    private static final int DEEPEST_SHOWN = 4;
    private static final int LONGEST_SHOWN = 256;

    private final JsonNode object;

    private JsonBody(JsonNode object) {
        this.object = object;
    }

    /** From bytes, so that a byte-order mark and UTF-16 are recognised. An empty body is an empty object. */
    public static JsonBody parse(Bytes body) {
        JsonNode object;
        try {
            object = body.isEmpty()
                    ? STRICT.mapper().createObjectNode()
                    : STRICT.read(
                            new ByteBufInputStream(Unpooled.wrappedBuffer(body.view())), BoundedJson.LEAST_ALLOWANCE);
        } catch (BoundedJson.TooManyValues e) {
            throw Problem.BODY_TOO_LARGE.because("The body has more values than any request needs.");
        } catch (IOException e) {
            throw Problem.BAD_REQUEST.because("The body is not valid JSON" + whereAndWhy(e) + ".");
        }
        if (!object.isObject()) {
            throw Problem.BAD_REQUEST.because("The body must be a JSON object.");
        }
        return new JsonBody(object);
    }

    /** Refuses any other field, so that a typo is not ignored. */
    public JsonBody only(List<String> known) {
        object.propertyStream()
                .map(Map.Entry::getKey)
                .filter(name -> !known.contains(name))
                .findFirst()
                .ifPresent(name -> {
                    throw Problem.BAD_REQUEST.because(
                            "Unknown field " + Text.quote(name) + ". The fields are " + String.join(", ", known) + ".");
                });
        return this;
    }

    /** A field that is a string or a whole number. {@code expected} finishes the sentence "it must be". */
    public <T> T scalar(String name, Function<String, Optional<T>> parser, String expected) {
        JsonNode value = required(name);
        return Optional.of(value)
                .filter(it -> it.isTextual() || it.isIntegralNumber())
                .flatMap(it -> parser.apply(it.asText().strip()))
                .orElseThrow(() -> wrong(name, expected, value));
    }

    /** The same, for a field that may be left out or be null. */
    public <T> Optional<T> optional(String name, Function<String, Optional<T>> parser, String expected) {
        return object.hasNonNull(name) ? Optional.of(scalar(name, parser, expected)) : Optional.empty();
    }

    /** The new value of something that stays as it is if its field is left out, and is unset by a null. */
    public <T> @Nullable T changed(
            String name, @Nullable T old, Function<String, Optional<T>> parser, String expected) {
        return has(name) ? optional(name, parser, expected).orElse(null) : old;
    }

    public boolean has(String name) {
        return object.has(name);
    }

    public boolean isSet(String name) {
        return object.hasNonNull(name);
    }

    /** A string exactly as it was sent. */
    public String text(String name) {
        JsonNode value = required(name);
        if (!value.isTextual()) {
            throw wrong(name, "a string", value);
        }
        return value.asText();
    }

    public Bytes base64(String name) {
        return Bytes.tryBase64(text(name)).orElseThrow(() -> wrong(name, "base64", object.get(name)));
    }

    public Optional<Boolean> flag(String name) {
        return member(name, JsonNode::isBoolean, "true or false").map(JsonNode::asBoolean);
    }

    public Optional<JsonBody> object(String name, List<String> known) {
        return member(name, JsonNode::isObject, "an object").map(value -> new JsonBody(value).only(known));
    }

    public List<JsonBody> objects(String name) {
        JsonNode value = required(name);
        if (!value.isArray() || value.isEmpty() || !value.valueStream().allMatch(JsonNode::isObject)) {
            throw wrong(name, "a list of one or more objects", value);
        }
        return value.valueStream().map(JsonBody::new).toList();
    }

    /** Reads an RFC 3339 time. One with no offset is ambiguous, and is not read. */
    public static Optional<Instant> time(String text) {
        try {
            return Optional.of(OffsetDateTime.parse(text))
                    .filter(time -> time.getYear() >= 0 && time.getYear() <= 9999)
                    .map(OffsetDateTime::toInstant);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    public List<String> strings(String name) {
        JsonNode value = required(name);
        if (!value.isArray() || value.isEmpty() || !value.valueStream().allMatch(JsonNode::isTextual)) {
            throw wrong(name, "a list of one or more strings", value);
        }
        return value.valueStream().map(JsonNode::asText).toList();
    }

    private Optional<JsonNode> member(String name, Predicate<JsonNode> isRight, String expected) {
        if (isSet(name) && !isRight.test(object.get(name))) {
            throw wrong(name, expected, object.get(name));
        }
        return Optional.ofNullable(object.get(name)).filter(isRight);
    }

    private JsonNode required(String name) {
        if (!object.hasNonNull(name)) {
            throw Problem.BAD_REQUEST.because("The field " + name + " is missing.");
        }
        return object.get(name);
    }

    private static LintelException wrong(String name, String expected, JsonNode value) {
        return Problem.BAD_REQUEST.because(
                "The field " + name + " must be " + expected + ", not " + Text.quote(shown(value)) + ".");
    }

    /** A value can be megabytes long, and only its start is ever shown. */
    private static String shown(JsonNode value) {
        return shown(value, DEEPEST_SHOWN);
    }

    private static String shown(JsonNode value, int depth) {
        if (depth == 0 && value.isContainerNode()) {
            return "…";
        }
        if (value.isTextual()) {
            return TextNode.valueOf(
                            value.asText().substring(0, Math.min(value.asText().length(), LONGEST_SHOWN)))
                    .toString();
        }
        if (value.isArray()) {
            return value.valueStream()
                    .limit(LONGEST_SHOWN)
                    .map(member -> shown(member, depth - 1))
                    .collect(joining(",", "[", "]"));
        }
        return value.isObject()
                ? value.propertyStream()
                        .limit(LONGEST_SHOWN)
                        .map(member -> TextNode.valueOf(member.getKey()) + ":" + shown(member.getValue(), depth - 1))
                        .collect(joining(",", "{", "}"))
                : value.toString();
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
