package dev.lintel.functions.subscriptions;

import dev.lintel.functions.http.FillLimiter;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.service.http.OperatorToken;
import dev.lintel.store.sessions.Sessions;
import dev.lintel.store.webhooks.Subscriptions;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds who is asking, and the subscription that they ask about. To a publisher, someone else's does not exist. */
@Singleton
class Callers {
    static final Pattern ID = Pattern.compile("sub_[0-9a-f]{32}");

    private final OperatorToken token;
    private final Sessions sessions;
    private final Subscriptions subscriptions;
    private final FillLimiter limiter;

    Callers(OperatorToken token, Sessions sessions, Subscriptions subscriptions, FillLimiter limiter) {
        this.token = token;
        this.sessions = sessions;
        this.subscriptions = subscriptions;
        this.limiter = limiter;
    }

    Uni<Caller> of(HttpServerRequest request) {
        if (token.isOffered(request)) {
            return Uni.createFrom().item(Caller.OPERATOR);
        }
        limiter.admit(request);
        return OperatorToken.bearerOf(request)
                .map(sessions::find)
                .orElse(Uni.createFrom().item(Optional.empty()))
                .map(
                        session -> new Caller(
                                Optional.of(
                                        session.orElseThrow(
                                                () -> OperatorToken.refuse(
                                                        request,
                                                        "This route needs the operator's token, or one from /v1/auth/sign-in, as Authorization: Bearer TOKEN.")))));
    }

    Uni<Subscriptions.Stored> find(HttpServerRequest request) {
        return of(request).chain(caller -> find(request, caller));
    }

    Uni<Subscriptions.Stored> find(HttpServerRequest request, Caller caller) {
        String id = request.getParam("id");
        Uni<Optional<Subscriptions.Stored>> found = ID.matcher(id).matches()
                ? subscriptions.get(id)
                : Uni.createFrom().item(Optional.empty());
        return found.map(stored -> stored.filter(it -> caller.mayManage(it.subscription()))
                .orElseThrow(() -> Problem.NOT_FOUND.because("There is no subscription " + Text.quote(id) + ".")));
    }
}
