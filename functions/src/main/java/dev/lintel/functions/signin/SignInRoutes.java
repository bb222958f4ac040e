package dev.lintel.functions.signin;

import dev.lintel.functions.http.ApiBodies;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.Computing;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.http.Secrets;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Signatures;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.settings.Settings;
import dev.lintel.store.sessions.Sessions;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** {@code POST /v1/auth/nonce} and {@code /v1/auth/sign-in}. */
@Singleton
class SignInRoutes implements ApiFeature {
    private static final Duration NONCE_LIFE = Duration.ofMinutes(10);
    private static final Duration SESSION_LIFE = Duration.ofHours(1);

    private final Sessions sessions;
    private final Chains chains;
    private final FillLimiter limiter;
    private final ApiBodies bodies;
    private final Computing computing;
    private final Settings settings;

    private record Nonce(String nonce, String domain) {}

    private record SignedIn(String token, Address address, String expiresAt) {}

    SignInRoutes(
            Sessions sessions,
            Chains chains,
            FillLimiter limiter,
            ApiBodies bodies,
            Computing computing,
            Settings settings) {
        this.computing = computing;
        this.bodies = bodies;
        this.sessions = sessions;
        this.chains = chains;
        this.limiter = limiter;
        this.settings = settings;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.post("/v1/auth/nonce", this::nonce).post("/v1/auth/sign-in", this::signIn);
    }

    private Uni<?> nonce(HttpServerRequest request) {
        limiter.admit(request);
        String nonce = Secrets.hex(16);
        return sessions.issueNonce(nonce, NONCE_LIFE)
                .invoke(() -> Replies.json(request, new Nonce(nonce, settings.domain())));
    }

    private Uni<?> signIn(HttpServerRequest request) {
        limiter.admit(request);
        return bodies.read(request, List.of("message", "signature")).chain(body -> {
            String text = body.text("message");
            SignInMessage message = SignInMessage.parse(text);
            Instant now = Instant.now();
            message.requireGoodFor(settings.domain(), now);
            Instant end =
                    message.expiresAt().filter(now.plus(SESSION_LIFE)::isAfter).orElse(now.plus(SESSION_LIFE));
            String token = Secrets.hex(32);
            return verify(message, text, body.scalar("signature", Bytes::tryHex, "0x and hex digits"))
                    .call(() -> sessions.spendNonce(message.nonce())
                            .invoke(good ->
                                    require(good, "The nonce was not issued here, has been used, or has expired.")))
                    .chain(session -> sessions.open(
                            token, session, Duration.between(now, end).plusMillis(1)))
                    .invoke(() -> Replies.json(request, new SignedIn(token, message.account(), end.toString())));
        });
    }

    private Uni<Sessions.Session> verify(SignInMessage message, String text, Bytes signature) {
        return computing
                .run(() -> Signatures.isByKeyOf(message.account(), text, signature))
                .chain(byKey -> byKey
                        ? Uni.createFrom().item(new Sessions.Session(message.account(), null))
                        : askWallet(message, text, signature));
    }

    private Uni<Sessions.Session> askWallet(SignInMessage message, String text, Bytes signature) {
        Uni<Boolean> accepted = chains.has(message.chain())
                ? Signatures.isAcceptedBy(chains.node(message.chain()), message.account(), text, signature)
                : Uni.createFrom().item(false);
        return accepted.invoke(good -> require(good, "The signature is not " + message.account() + "'s."))
                .replaceWith(new Sessions.Session(message.account(), message.chain()));
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw Problem.UNAUTHORIZED.because(otherwise);
        }
    }
}
