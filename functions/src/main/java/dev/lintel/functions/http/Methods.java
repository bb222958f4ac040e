package dev.lintel.functions.http;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.failure.Problem;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Optional;

/** Which methods a route takes, and the CORS that goes with them. All that Lintel serves is public, or needs a token. */
public final class Methods {
    public static final Methods READ = new Methods(HttpMethod.GET, HttpMethod.HEAD);

    private final List<HttpMethod> taken;
    private final String allow;

    public Methods(HttpMethod... taken) {
        this.taken = List.of(taken);
        this.allow = this.taken.stream().map(HttpMethod::name).collect(joining(", ", "", ", OPTIONS"));
    }

    public static HttpServerResponse openToAll(HttpServerResponse response) {
        return response.putHeader("Access-Control-Allow-Origin", "*").putHeader("Access-Control-Expose-Headers", "*");
    }

    /** The same as {@link #admit}, for a caller that gives the work of answering. Empty if the route should go on. */
    public Optional<Uni<?>> intercept(HttpServerRequest request) {
        return admit(request) ? Optional.empty() : Optional.of(Uni.createFrom().voidItem());
    }

    /** Says whether the route should go on. If not, the request has been answered. */
    public boolean admit(HttpServerRequest request) {
        HttpServerResponse response = openToAll(request.response());
        if (taken.contains(request.method())) {
            return true;
        }
        response.putHeader("Allow", allow);
        if (request.method().equals(HttpMethod.OPTIONS)) {
            response.setStatusCode(204)
                    .putHeader("Access-Control-Allow-Methods", allow)
                    .putHeader(
                            "Access-Control-Allow-Headers",
                            requireNonNullElse(request.getHeader("Access-Control-Request-Headers"), "*"))
                    .putHeader("Access-Control-Max-Age", "86400")
                    .end();
        } else {
            Replies.fail(request, Problem.METHOD_NOT_ALLOWED.because("This URL takes " + allow + "."));
        }
        return false;
    }
}
