package dev.lintel.functions;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.ClientConnections;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.site.SiteProtocols;
import dev.lintel.settings.Settings;
import io.quarkus.arc.All;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;

/** Mounts the API's routes. Sites are tried before them, and Quarkus adds those under {@code /q}. */
@Singleton
class Routes {
    private final String domain;
    private final Proxies proxies;

    private final ApiRoutes api = new ApiRoutes();

    private record Index(String name, List<String> sites, List<String> routes) {}

    Routes(Settings settings, Proxies proxies) {
        this.proxies = proxies;
        this.domain = settings.domain();
    }

    void register(@Observes Router router, @All List<ApiFeature> features) {
        features.forEach(feature -> feature.declare(api));
        api.get("/v1", ApiRoutes.atOnce(this::index)).all().forEach((path, handlers) -> mount(router, path, handlers));

        router.route()
                .last()
                .handler(context -> Replies.fail(
                        context.request(),
                        Problem.NOT_FOUND.because("There is nothing at "
                                + Text.quote(context.request().path())
                                + ". A site is at /<address or name>[:<chain>]/.")));
        // Vert.x refuses a path that it cannot normalise before any of the API's routes sees it.
        router.errorHandler(
                400,
                context -> Replies.fail(
                        context.request(), Problem.BAD_URL.because("The request's path or host is malformed.")));
    }

    private void index(HttpServerRequest request) {
        List<String> sites = SiteProtocols.ALL.stream()
                .flatMap(protocol -> protocol.forms().describe(domain).stream())
                .toList();
        List<String> routes = api.all().entrySet().stream()
                .flatMap(path -> path.getValue().keySet().stream()
                        .filter(method -> !method.equals(HttpMethod.HEAD))
                        .map(method -> method + " " + path.getKey()))
                .toList();
        Replies.json(request, new Index("Lintel", sites, routes));
    }

    private void mount(Router router, String path, Map<HttpMethod, ApiRoutes.Handler> handlers) {
        Methods methods = new Methods(handlers.keySet().toArray(HttpMethod[]::new));
        router.route(path.replaceAll("\\{(\\w+)}", ":$1")).handler(context -> {
            HttpServerRequest request = context.request();
            if (methods.admit(request)) {
                ClientConnections.run(
                        context,
                        proxies.visitor(request),
                        () -> requireNonNull(handlers.get(request.method())).handle(request),
                        failure -> Replies.fail(request, failure));
            }
        });
    }
}
