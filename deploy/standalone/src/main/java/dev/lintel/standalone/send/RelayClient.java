package dev.lintel.standalone.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.schemas.Json;
import dev.lintel.settings.load.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** Asks a gateway's relay. Every request can be repeated, so it is while the gateway is busy or away for a moment. */
final class RelayClient {
    private static final int LARGEST_ANSWER = 1 << 20;
    private static final Duration TIMEOUT = Duration.ofMinutes(2);
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Duration PAUSE = Duration.ofSeconds(1);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(10))
            .build();
    private final String base;

    /** A gateway that has never answered is more likely a wrong URL than away. */
    private boolean hasAnswered;

    private record Answer(int status, boolean soon, JsonNode json) {}

    RelayClient(URI gateway, ChainId chain) {
        this.base = gateway.toString().replaceFirst("/+$", "") + "/v1/relay/" + chain;
    }

    JsonNode get(String path) {
        return ask(request(path).build());
    }

    JsonNode post(String path, Object body) {
        return ask(request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(Json.write(body)))
                .build());
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(base + path));
    }

    private JsonNode ask(HttpRequest request) {
        Instant deadline = Instant.now().plus(PATIENCE);
        while (true) {
            String trouble;
            try {
                Answer answer = once(request);
                hasAnswered = true;
                if (answer.status / 100 == 2 && answer.json.isObject()) {
                    return answer.json;
                }
                trouble = "The gateway answered " + answer.status
                        + (answer.json.has("detail")
                                ? ": " + Text.quote(answer.json.path("detail").asText())
                                : ", and not as Lintel does.");
                if (!answer.soon) {
                    throw new Refusal(trouble);
                }
            } catch (CompletionException failure) {
                trouble = "The gateway at " + request.uri().getHost()
                        + " cannot be reached, or its answer cannot be read.";
            }
            if (!hasAnswered || Instant.now().isAfter(deadline)) {
                throw new Refusal(trouble);
            }
            Account.await(Threads.pause(PAUSE));
        }
    }

    private Answer once(HttpRequest request) {
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofInputStream())
                .thenApplyAsync(RelayClient::read, Threads.BLOCKING)
                .orTimeout(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    private static Answer read(HttpResponse<InputStream> response) {
        int status = response.statusCode();
        boolean soon = (status == 429 || status > 501)
                && response.headers()
                        .firstValue("Retry-After")
                        .map(seconds -> seconds.matches("[1-5]?[0-9]"))
                        .orElse(true);
        try (InputStream body = response.body()) {
            return new Answer(
                    status, soon, Json.read(new String(body.readNBytes(LARGEST_ANSWER), UTF_8), JsonNode.class));
        } catch (IllegalArgumentException notJson) {
            return new Answer(status, soon, MissingNode.getInstance());
        } catch (IOException cutOff) {
            throw new UncheckedIOException(cutOff);
        }
    }
}
