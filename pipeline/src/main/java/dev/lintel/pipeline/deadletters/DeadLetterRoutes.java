package dev.lintel.pipeline.deadletters;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.ApiHeaders;
import dev.lintel.service.http.OperatorToken;
import dev.lintel.service.http.ProblemJson;
import dev.lintel.service.http.Query;
import dev.lintel.service.internals.VertxInternals;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.function.Function;

/** {@code /q/dead-letters}. They are the pipeline's routes, since the functions do not reach Kafka. */
@Singleton
class DeadLetterRoutes {
    private static final String PATH = "/q/dead-letters";

    private final DeadLetters letters;
    private final OperatorToken token;

    private record Resent(long resent) {}

    private record Dropped(long dropped) {}

    DeadLetterRoutes(DeadLetters letters, OperatorToken token) {
        this.letters = letters;
        this.token = token;
    }

    void register(@Observes Router router) {
        router.get(PATH).handler(context -> answer(context, this::list));
        router.post(PATH + "/resend").handler(context -> answer(context, this::resend));
        router.delete(PATH).handler(context -> answer(context, this::drop));
    }

    private DeadLetters.Listing list(HttpServerRequest request) {
        return letters.list(new Query(request, "limit").limit());
    }

    private Resent resend(HttpServerRequest request) {
        return new Resent(letters.resend(through(request)));
    }

    private Dropped drop(HttpServerRequest request) {
        return new Dropped(letters.drop(through(request)));
    }

    /** It has to be given, so that only letters that the operator has seen are touched. */
    private static DeadLetter.Id through(HttpServerRequest request) {
        return new Query(request, "through")
                .parsed("through", DeadLetter.Id::tryParse, "the id of a dead letter")
                .orElseThrow(() -> Query.missing("through"));
    }

    private void answer(RoutingContext context, Function<HttpServerRequest, Record> work) {
        HttpServerRequest request = context.request();
        try {
            token.require(request);
        } catch (LintelException refused) {
            fail(context, refused);
            return;
        }
        context.vertx()
                .executeBlocking(() -> work.apply(request))
                .onSuccess(body -> send(context, ApiHeaders.JSON, body))
                .onFailure(failure -> fail(context, failure));
    }

    private static void fail(RoutingContext context, Throwable failure) {
        if (failure instanceof LintelException known) {
            context.response().setStatusCode(known.problem().status());
            send(context, ProblemJson.MEDIA_TYPE, ProblemJson.of(known));
        } else {
            context.fail(failure);
        }
    }

    private static void send(RoutingContext context, String contentType, Record json) {
        Bytes body = Json.bytes(json);
        ApiHeaders.set(context.response().headers(), contentType, body);
        context.response().end(VertxInternals.wrap(body));
    }
}
