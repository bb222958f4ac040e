package dev.lintel.lambda;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A request in payload format 2.0. */
record HttpEvent(HttpRequest head, Bytes body) {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Headers about a connection, of which there is none. */
    private static final Set<String> HOP_BY_HOP = Set.of("connection", "expect", "transfer-encoding", "upgrade");

    static HttpEvent read(InputStream in) {
        try {
            JsonNode event = JSON.readTree(in);
            JsonNode http = event.at("/requestContext/http");
            if (!http.path("method").isTextual() || !event.path("rawPath").isTextual()) {
                throw Problem.BAD_REQUEST.because(
                        "Lintel takes the events of an HTTP API or a function URL, in payload format 2.0.");
            }
            String text = textOf(event.path("body"));
            Bytes body = event.path("isBase64Encoded").asBoolean()
                    ? Bytes.wrap(Base64.getDecoder().decode(text))
                    : Bytes.utf8(text);
            HttpRequest head = new DefaultHttpRequest(
                    HttpVersion.HTTP_1_1, HttpMethod.valueOf(http.path("method").asText()), targetOf(event));
            addHeaders(event, head.headers());
            head.headers().setInt("content-length", body.size());
            return new HttpEvent(head, body);
        } catch (IOException | IllegalArgumentException malformed) {
            throw Problem.BAD_REQUEST.because(
                    "The event has malformed JSON, base64, or a method or header that HTTP does not allow.");
        }
    }

    boolean isHead() {
        return head.method().equals(HttpMethod.HEAD);
    }

    List<HttpObject> messages() {
        return List.of(head, new DefaultLastHttpContent(Unpooled.wrappedBuffer(body.view())));
    }

    /** The raw fields keep the order and the repeats of a query. Only what no request line could hold is encoded. */
    private static String targetOf(JsonNode event) {
        String query = textOf(event.path("rawQueryString"));
        String target = textOf(event.path("rawPath")).replace("?", "%3F") + (query.isEmpty() ? "" : "?" + query);
        return Percent.encodeIllegal(target).replace("#", "%23");
    }

    private static void addHeaders(JsonNode event, HttpHeaders headers) {
        event.path("headers").properties().stream()
                .filter(header -> !HOP_BY_HOP.contains(header.getKey().toLowerCase(Locale.ROOT)))
                .forEach(header -> headers.add(header.getKey(), textOf(header.getValue())));
        if (!event.path("cookies").isEmpty()) {
            headers.set(
                    "cookie",
                    event.path("cookies").valueStream().map(JsonNode::asText).collect(joining("; ")));
        }
        if (!headers.contains("host")) {
            headers.set("host", event.at("/requestContext/domainName").asText("localhost"));
        }
        // The last hop is the one that is believed, so it has to be Lambda's word and not the client's.
        String source = event.at("/requestContext/http/sourceIp").asText("unknown");
        String hops = String.join(",", headers.getAll("x-forwarded-for"));
        headers.set(
                "x-forwarded-for",
                hops.substring(hops.lastIndexOf(',') + 1).strip().equals(source) ? hops : hops + "," + source);
    }

    private static String textOf(JsonNode node) {
        return node.asText("");
    }
}
