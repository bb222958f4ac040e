package dev.lintel.service.http;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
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

    public void require(HttpServerRequest request) {
        if (!isOffered(request)) {
            throw refuse(request, "This route needs the operator's token, as Authorization: Bearer TOKEN.");
        }
    }

    /** Digests are compared, so the time that takes says nothing of the token. */
    public boolean isOffered(HttpServerRequest request) {
        return digest.isPresent()
                && digest.equals(
                        bearerOf(request).map(token -> Bytes.utf8(token).sha256()));
    }

    public static Optional<String> bearerOf(HttpServerRequest request) {
        return Optional.ofNullable(request.getHeader("Authorization"))
                .filter(header -> header.regionMatches(true, 0, SCHEME, 0, SCHEME.length()))
                .map(header -> header.substring(SCHEME.length()).strip());
    }

    public static LintelException refuse(HttpServerRequest request, String detail) {
        request.response().putHeader("WWW-Authenticate", "Bearer");
        return Problem.UNAUTHORIZED.because(detail);
    }
}
