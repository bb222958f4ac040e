package dev.lintel.protocols.web4;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.near.JsonBytes;
import dev.lintel.protocols.resource.MediaTypes;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** What {@code web4_get} returned. Contracts send null, zero or an empty text for what they leave out. */
record Web4Response(
        Optional<Integer> status,
        Optional<String> contentType,
        Optional<Bytes> body,
        Optional<String> bodyUrl,
        List<String> preloadUrls,
        Optional<String> cacheControl) {
    private static final Pattern TEXT = Pattern.compile("text/[^;]*|application/(json|javascript|manifest\\+json)");
    private static final Pattern ASSET = Pattern.compile("(image|font|video|audio)/.*|application/javascript|text/css");

    static Web4Response parse(Bytes returned) {
        JsonNode json = Web4Json.read(returned)
                .filter(JsonNode::isObject)
                .orElseThrow(() -> malformed("it is not a JSON object, but "
                        + Text.quote(
                                returned.slice(0, Math.min(returned.size(), 80)).text())));
        Web4Response response = new Web4Response(
                member(
                        json,
                        "status",
                        value -> Optional.of(value)
                                .filter(JsonNode::isInt)
                                .map(JsonNode::asInt)
                                .filter(code -> code >= 200 && code <= 599),
                        "a status from 200 to 599"),
                member(json, "contentType", Web4Response::text, "a string"),
                member(json, "body", JsonBytes::of, "base64"),
                member(json, "bodyUrl", Web4Response::text, "a string"),
                member(
                                json,
                                "preloadUrls",
                                value -> Optional.of(value)
                                        .filter(it ->
                                                it.isArray() && it.valueStream().allMatch(JsonNode::isTextual)),
                                "a list of strings")
                        .stream()
                        .flatMap(JsonNode::valueStream)
                        .map(JsonNode::asText)
                        .distinct()
                        .toList(),
                member(json, "cacheControl", Web4Response::text, "a string"));
        if (!response.isFinal() && response.preloadUrls.isEmpty()) {
            if (json.path("body").isTextual()) {
                return new Web4Response(
                        response.status,
                        response.contentType,
                        Optional.of(Bytes.EMPTY),
                        Optional.empty(),
                        List.of(),
                        response.cacheControl);
            }
            throw malformed("it has none of status, body, bodyUrl and preloadUrls");
        }
        return response;
    }

    boolean isFinal() {
        return status.isPresent() || body.isPresent() || bodyUrl.isPresent();
    }

    /** As web4's server sets it: an extension stands for its type, and text is UTF-8 unless it says otherwise. */
    Optional<String> fullContentType() {
        return contentType
                .flatMap(type ->
                        type.contains("/") ? Optional.of(type) : MediaTypes.ofExtension(type.replaceFirst("^\\.", "")))
                .map(type -> TEXT.matcher(type).matches() ? type + "; charset=utf-8" : type);
    }

    /** web4 has these defaults only for a body that comes from a URL. */
    Optional<String> cacheControlOfFetched(String type) {
        String essence = type.split(";", 2)[0].strip();
        return cacheControl.or(() -> ASSET.matcher(essence).matches()
                ? Optional.of("public, max-age=3600")
                : Optional.of("public, max-age=60").filter(it -> essence.equals("text/html")));
    }

    private static <T> Optional<T> member(
            JsonNode json, String name, Function<JsonNode, Optional<T>> reader, String expected) {
        JsonNode value = json.path(name);
        if (value.isMissingNode()
                || value.isNull()
                || (value.isInt() && value.asInt() == 0)
                || (value.isTextual() && value.asText().isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(reader.apply(value)
                .orElseThrow(() -> malformed(name + " must be " + expected + ", not " + Text.quote(value.toString()))));
    }

    private static Optional<String> text(JsonNode value) {
        return Optional.ofNullable(value.textValue());
    }

    private static LintelException malformed(String why) {
        return Problem.BAD_RETURN.because("The answer of web4_get is malformed: " + why + ".");
    }
}
