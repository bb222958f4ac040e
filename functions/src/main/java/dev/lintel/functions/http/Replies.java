package dev.lintel.functions.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.ApiHeaders;
import dev.lintel.service.http.ProblemJson;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Writes JSON answers, and is the one place that turns a failure into HTTP. */
public final class Replies {
    private static final Logger LOG = Logger.getLogger(Replies.class);
    private static final String PAGE = Resources.text(Replies.class, "problem.html");
    private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

    private Replies() {}

    public static void redirect(HttpServerRequest request, String location) {
        redirect(request, 302, location);
    }

    public static void redirect(HttpServerRequest request, int status, String location) {
        request.response()
                .setStatusCode(status)
                .putHeader("Location", location)
                .putHeader("Cache-Control", "no-store")
                .end();
    }

    public static void json(HttpServerRequest request, Record body) {
        bytes(request, ApiHeaders.JSON, Json.bytes(body));
    }

    /** Answers with an RFC 9457 problem, or with a plain page if a browser is asking. */
    public static void fail(HttpServerRequest request, Throwable failure) {
        fail(request, failure, null);
    }

    public static void fail(HttpServerRequest request, Throwable failure, @Nullable Record extraMembers) {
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
        ProblemJson body = ProblemJson.of(known, extraMembers);
        if (requireNonNullElse(request.getHeader("Accept"), "").contains("text/html")) {
            Map<String, String> slots =
                    Map.of("status", Integer.toString(body.status()), "title", body.title(), "detail", body.detail());
            response.putHeader("Content-Security-Policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'");
            text(
                    request,
                    "text/html; charset=utf-8",
                    SLOT.matcher(PAGE)
                            .replaceAll(slot ->
                                    Matcher.quoteReplacement(escape(requireNonNull(slots.get(slot.group(1)))))));
        } else {
            bytes(request, ProblemJson.MEDIA_TYPE, Json.bytes(body));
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

    public static void bytes(HttpServerRequest request, String contentType, Bytes body) {
        ApiHeaders.set(request.response().headers(), contentType, body);
        request.response()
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
