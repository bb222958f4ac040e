package dev.lintel.protocols.web4;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;

/** {@code GET /web4/contract/{id}/{method}}: its query as arguments, and its result as a page. */
public final class ViewCalls {
    private static final String JSON = ".json";

    /** A result with its type. */
    public record Shown(int status, String contentType, Bytes body) {}

    private ViewCalls() {}

    static Bytes arguments(Web4Url url) {
        ObjectNode arguments = Web4Json.object();
        url.query().forEach((name, values) -> {
            if (name.endsWith(JSON)) {
                String text = String.join(",", values);
                arguments.set(
                        name.substring(0, name.length() - JSON.length()),
                        Web4Json.read(Bytes.utf8(text))
                                .orElseThrow(() -> Problem.BAD_URL.because("The parameter " + Text.quote(name)
                                        + " must be JSON, not " + Text.quote(text) + ".")));
            } else {
                arguments.set(name, Web4Json.tree(values.size() == 1 ? values.get(0) : values));
            }
        });
        return Web4Json.write(arguments);
    }

    /** As in web4, a string comes without its quotes. It is never HTML, since it may be from any contract. */
    static Shown show(Bytes result) {
        return Web4Json.read(result)
                .filter(JsonNode::isTextual)
                .map(text -> new Shown(200, "text/plain; charset=utf-8", Bytes.utf8(text.asText())))
                .orElseGet(() -> result.equals(Bytes.utf8("null")) ? exactly(Bytes.EMPTY) : exactly(result));
    }

    /** The result as it is. */
    public static Shown exactly(Bytes result) {
        return new Shown(
                result.isEmpty() ? 204 : 200,
                Web4Json.isJson(result) ? "application/json; charset=utf-8" : "application/octet-stream",
                result);
    }
}
