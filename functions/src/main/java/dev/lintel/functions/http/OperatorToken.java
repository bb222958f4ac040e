package dev.lintel.functions.http;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.settings.Settings;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Optional;

/** Guards the routes that are the operator's. */
@Singleton
public class OperatorToken {
    private static final String SCHEME = "Bearer ";

    private final Optional<Bytes> digest;

    OperatorToken(Settings settings) {
        digest = settings.apiToken().map(token -> Bytes.utf8(token.strip()).sha256());
    }

    /** Digests are compared, so the time that takes says nothing of the token. */
    public void require(HttpServerRequest request) {
        Optional<Bytes> offered = Optional.ofNullable(request.getHeader("Authorization"))
                .filter(header -> header.regionMatches(true, 0, SCHEME, 0, SCHEME.length()))
                .map(header ->
                        Bytes.utf8(header.substring(SCHEME.length()).strip()).sha256());
        if (digest.isEmpty() || !digest.equals(offered)) {
            request.response().putHeader("WWW-Authenticate", "Bearer");
            throw Problem.UNAUTHORIZED.because(
                    "This route needs the operator's token, as Authorization: Bearer TOKEN.");
        }
    }
}
