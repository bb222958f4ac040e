package dev.lintel.functions.http;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.ProblemJson;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;

/** Writes JSON answers, and is the one place that turns a failure into HTTP. */
public final class Replies {
    private static final Logger LOG = Logger.getLogger(Replies.class);
    private static final String PAGE = Resources.text(Replies.class, "problem.html");
    private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

    private Replies() {}

    public static void redirect(HttpServerRequest request, String location) {
        request.response()
                .setStatusCode(302)
                .putHeader("Location", location)
                .putHeader("Cache-Control", "no-store")
                .end();
    }

    public static void json(HttpServerRequest request, Object body) {
        bytes(request, "application/json", Json.bytes(body));
    }

    /** Answers with an RFC 9457 problem, or with a plain page if a browser is asking. */
    public static void fail(HttpServerRequest request, Throwable failure) {
        fail(request, failure, Json.object());
    }

    public static void fail(HttpServerRequest request, Throwable failure, ObjectNode extraMembers) {
        if (failure instanceof ClientConnections.Gone) {
            request.response().reset();
            return;
        }
        LintelException known = explain(request, failure);
        HttpServerResponse response = request.response();
        if (response.closed() || response.ended()) {
            return;
        }
        if (response.headWritten()) {
            // Too late for a status. Only a broken connection tells the client that the body is not whole.
            LOG.warnf("Broke off the response to %s. %s", Text.quote(request.uri()), known.detail());
            response.reset();
            return;
        }
        Problem problem = known.problem();
        response.setStatusCode(problem.status()).putHeader("Cache-Control", "no-store");
        known.retryAfter()
                .ifPresent(wait -> response.putHeader(
                        "Retry-After",
                        Long.toString(Math.max(1, wait.plusMillis(999).toSeconds()))));
        ObjectNode body = ProblemJson.of(known).setAll(extraMembers);
        if (requireNonNullElse(request.getHeader("Accept"), "").contains("text/html")) {
            response.putHeader("Content-Security-Policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'");
            text(
                    request,
                    "text/html; charset=utf-8",
                    SLOT.matcher(PAGE)
                            .replaceAll(slot -> Matcher.quoteReplacement(
                                    escape(body.path(slot.group(1)).asText()))));
        } else {
            text(request, ProblemJson.MEDIA_TYPE, body.toString());
        }
    }

    private static LintelException explain(HttpServerRequest request, Throwable failure) {
        if (failure instanceof LintelException known) {
            return known;
        }
        if (!request.response().closed()) {
            LOG.errorf(failure, "Failed on %s", Text.quote(request.uri()));
        }
        return Problem.INTERNAL.because("Lintel failed on this request. Its log has the cause.");
    }

    public static void text(HttpServerRequest request, String contentType, String text) {
        bytes(request, contentType, Bytes.utf8(text));
    }

    /** It is not to be stored, unless the route has said otherwise. */
    public static void bytes(HttpServerRequest request, String contentType, Bytes body) {
        HttpServerResponse response = request.response();
        response.putHeader("Content-Type", contentType)
                .putHeader("Content-Length", Integer.toString(body.size()))
                .putHeader(
                        "Cache-Control", requireNonNullElse(response.headers().get("Cache-Control"), "no-store"))
                .putHeader("X-Content-Type-Options", "nosniff")
                .end(request.method().equals(HttpMethod.HEAD) ? Buffer.buffer() : Buffer.buffer(body.toArray()));
    }

    /** Safe as an element's text, and in an attribute between double quotes. */
    public static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
