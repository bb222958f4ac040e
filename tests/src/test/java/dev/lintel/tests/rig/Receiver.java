package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.standardwebhooks.Webhook;
import com.standardwebhooks.exceptions.EmptyWebhookSecretException;
import com.standardwebhooks.exceptions.WebhookVerificationException;
import dev.lintel.standalone.embedded.Ports;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerResponse;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A webhook receiver. It keeps every request, and answers each path as the test says. */
public final class Receiver implements AutoCloseable {
    /** {@code at} is in milliseconds since 1970. */
    public record Request(String path, MultiMap headers, String body, long at) {
        public String id() {
            return headers.get("webhook-id");
        }

        public JsonNode event() {
            return Rig.json(body);
        }

        public String type() {
            return event().get("type").asText();
        }

        public String data(String member) {
            return event().get("data").path(member).asText();
        }

        /** The signature that the library would give it. Unlike a verdict, that does not lapse after five minutes. */
        public String signatureBy(String secret) {
            return Rig.unchecked(
                    () -> new Webhook(secret).sign(id(), Long.parseLong(headers.get("webhook-timestamp")), body));
        }

        /** As the Standard Webhooks library judges it. */
        public boolean isSignedWith(String secret) {
            try {
                new Webhook(secret)
                        .verify(
                                body,
                                HttpHeaders.of(
                                        headers.names().stream()
                                                .collect(Collectors.toMap(name -> name, headers::getAll)),
                                        (name, value) -> true));
                return true;
            } catch (WebhookVerificationException | EmptyWebhookSecretException e) {
                return false;
            }
        }
    }

    public final Queue<Request> requests = new ConcurrentLinkedQueue<>();
    private final Map<String, Consumer<HttpServerResponse>> answers = new ConcurrentHashMap<>();
    private final HttpServer server = Rig.join(Rig.VERTX
            .createHttpServer()
            .requestHandler(request -> request.body().onSuccess(body -> {
                Consumer<HttpServerResponse> answer = answers.getOrDefault(request.path(), HttpServerResponse::end);
                requests.add(
                        new Request(request.path(), request.headers(), body.toString(), System.currentTimeMillis()));
                answer.accept(request.response());
            }))
            .listen(Ports.free(), "127.0.0.1"));

    public String url(String path) {
        return "http://127.0.0.1:" + server.actualPort() + path;
    }

    public void answer(String path, Consumer<HttpServerResponse> how) {
        answers.put(path, how);
    }

    public void answer(String path, int status) {
        answer(path, response -> response.setStatusCode(status).end("said " + status));
    }

    public List<Request> at(String path) {
        return requests.stream().filter(request -> request.path.equals(path)).toList();
    }

    public List<Request> await(String path, int atLeast) {
        return Rig.eventually().until(() -> at(path), seen -> seen.size() >= atLeast);
    }

    @Override
    public void close() {
        Rig.join(server.close());
    }
}
