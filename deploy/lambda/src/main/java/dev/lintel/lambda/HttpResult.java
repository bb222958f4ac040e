package dev.lintel.lambda;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.ProblemJson;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Base64;
import java.util.Locale;
import java.util.Set;

/** A response in payload format 2.0. Its body is always in base64, so no charset or coding can be harmed. */
record HttpResult(int status, HttpHeaders headers, Bytes body) {
    /** What Lambda lets a synchronous invocation return. */
    private static final int LARGEST_PAYLOAD = 6 << 20;

    static final int LARGEST_BODY = LARGEST_PAYLOAD / 4 * 3;

    /** A round size that leaves room for any headers. */
    private static final int ADVISED_RANGE = 4 << 20;

    private static final Set<String> NOT_AMONG_HEADERS = Set.of("connection", "transfer-encoding", "set-cookie");

    static HttpResult of(LintelException failure) {
        return new HttpResult(
                failure.problem().status(),
                new DefaultHttpHeaders()
                        .set("content-type", "application/problem+json")
                        .set("cache-control", "no-store")
                        .set("access-control-allow-origin", "*"),
                Json.bytes(ProblemJson.of(failure)));
    }

    static HttpResult tooLarge() {
        HttpResult result = of(Problem.RESPONSE_TOO_LARGE.because(
                "This body is over what AWS Lambda can return at once. Ask for it in ranges of up to 4 MiB, beginning with Range: bytes=0-"
                        + (ADVISED_RANGE - 1) + "."));
        result.headers.set("accept-ranges", "bytes");
        return result;
    }

    byte[] toJson() {
        ObjectNode json = Json.object()
                .put("statusCode", status)
                .put("isBase64Encoded", true)
                .put("body", Base64.getEncoder().encodeToString(body.toArray()));
        ObjectNode joined = json.putObject("headers");
        headers.names().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .filter(name -> !NOT_AMONG_HEADERS.contains(name))
                .forEach(name -> joined.put(name, String.join(", ", headers.getAll(name))));
        headers.getAll("set-cookie").forEach(json.putArray("cookies")::add);
        byte[] payload = json.toString().getBytes(UTF_8);
        return payload.length > LARGEST_PAYLOAD ? tooLarge().toJson() : payload;
    }
}
