package dev.lintel.lambda;

import com.amazonaws.services.lambda.runtime.Context;
import com.amazonaws.services.lambda.runtime.RequestStreamHandler;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.service.internals.InMemoryConnection;
import dev.lintel.settings.Settings;
import dev.lintel.settings.load.SettingsChecks;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Answers one event of an API Gateway HTTP API or of a function URL. */
public class HttpHandler implements RequestStreamHandler {
    /** Leaves time to say so before Lambda ends the invocation. */
    private static final long MARGIN_MILLIS = 500;

    /** API Gateway's longest wait. */
    private static final long WITHOUT_DEADLINE_MILLIS = 30_000;

    HttpHandler(Settings settings) {
        SettingsChecks.check(settings);
    }

    @Override
    public void handleRequest(InputStream event, OutputStream result, @Nullable Context context) throws IOException {
        HttpResult answer;
        try {
            answer = exchange(
                    HttpEvent.read(event),
                    context == null ? WITHOUT_DEADLINE_MILLIS : context.getRemainingTimeInMillis());
        } catch (LintelException malformed) {
            answer = HttpResult.of(malformed);
        }
        result.write(answer.toJson());
    }

    private static HttpResult exchange(HttpEvent event, long millisLeft) {
        ResponseCollector response = new ResponseCollector(event.isHead());
        try (InMemoryConnection connection = new InMemoryConnection(response)) {
            event.messages().forEach(connection::send);
            return response.result()
                    .completeOnTimeout(
                            HttpResult.of(Problem.OUT_OF_TIME.because(
                                    "The function's time ran out before the response was whole.")),
                            millisLeft - MARGIN_MILLIS,
                            TimeUnit.MILLISECONDS)
                    .join();
        }
    }
}
