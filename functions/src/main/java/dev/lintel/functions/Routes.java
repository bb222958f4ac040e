package dev.lintel.functions;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.api.ChainMetrics;
import dev.lintel.functions.api.EspRoutes;
import dev.lintel.functions.api.InspectRoute;
import dev.lintel.functions.api.LedgerRoutes;
import dev.lintel.functions.api.PurgeRoute;
import dev.lintel.functions.console.ConsoleRoutes;
import dev.lintel.functions.console.StatusRoute;
import dev.lintel.functions.feed.FeedRoute;
import dev.lintel.functions.http.ClientConnections;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.relay.JobRoutes;
import dev.lintel.functions.relay.PrepareRoute;
import dev.lintel.functions.signin.SignInRoutes;
import dev.lintel.functions.subscriptions.DeliveryRoutes;
import dev.lintel.functions.subscriptions.SubscriptionRoutes;
import dev.lintel.functions.web4.ViewRoute;
import dev.lintel.functions.wttp.WttpRoutes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.schemas.Json;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Every route, in the order in which they are tried. Quarkus adds those under {@code /q}. */
@Singleton
class Routes {
    private final String domain;
    private final Proxies proxies;

    /** By path, then by method. */
    private final Map<String, Map<HttpMethod, Handler>> api = new LinkedHashMap<>();

    private interface Handler {
        Uni<?> handle(HttpServerRequest request);
    }

    Routes(Settings settings, Proxies proxies) {
        this.proxies = proxies;
        this.domain = settings.domain();
    }

    void register(
            @Observes Router router,
            ChainMetrics metrics,
            InspectRoute inspect,
            FeedRoute feed,
            PurgeRoute purge,
            EspRoutes esp,
            LedgerRoutes ledger,
            WttpRoutes wttp,
            SubscriptionRoutes subscriptions,
            DeliveryRoutes deliveries,
            SignInRoutes signIn,
            PrepareRoute prepare,
            JobRoutes jobs,
            ViewRoute views,
            ConsoleRoutes console,
            StatusRoute status) {

        router.route("/q/metrics").order(Integer.MIN_VALUE + 1).handler(metrics::refresh);

        get("/", atOnce(console::page));
        get("/console/{file}", atOnce(console::file));
        get("/open", atOnce(console::open));
        get("/v1", atOnce(this::index));
        get("/v1/openapi.json", atOnce(console::description));
        get("/v1/json/{file}", atOnce(console::schema));
        get("/v1/status", status::handle);
        get("/v1/inspect", inspect::handle);
        get("/v1/feeds/invalidations", feed::handle);
        post("/v1/cache/purge", purge::handle);
        get("/v1/wttp/{chain}/{site}/locate", wttp::locate);
        get("/v1/wttp/{chain}/{site}/permissions", wttp::permissions);
        get("/v1/esp/{chain}/data-points/{address}", esp::dataPoint);
        get("/v1/esp/{chain}/data-points/{address}/royalty", esp::royalty);
        get("/v1/esp/{chain}/publishers/{address}", ledger::summary);
        get("/v1/esp/{chain}/publishers/{address}/payments", ledger::payments);
        get("/v1/esp/{chain}/publishers/{address}/data-points", ledger::byDataPoint);
        get("/v1/esp/{chain}/publishers/{address}/days", ledger::byDay);
        post("/v1/auth/nonce", signIn::nonce);
        post("/v1/auth/sign-in", signIn::signIn);
        get("/v1/subscriptions", subscriptions::list);
        post("/v1/subscriptions", subscriptions::create);
        get("/v1/subscriptions/{id}", subscriptions::get);
        on(HttpMethod.PATCH, "/v1/subscriptions/{id}", subscriptions::change);
        on(HttpMethod.DELETE, "/v1/subscriptions/{id}", subscriptions::delete);
        get("/v1/subscriptions/{id}/deliveries", deliveries::list);
        post("/v1/subscriptions/{id}/test", deliveries::test);
        post("/v1/subscriptions/{id}/rotate", subscriptions::rotate);
        post("/v1/subscriptions/{id}/replay", deliveries::replay);
        post("/v1/near/{network}/view/{account}/{method}", views::handle);
        post("/v1/relay/{chain}/prepare", prepare::handle);
        post("/v1/relay/{chain}/jobs", jobs::submit);
        get("/v1/relay/{chain}/jobs", jobs::list);
        get("/v1/relay/{chain}/jobs/{id}", jobs::get);
        api.forEach((path, handlers) -> mount(router, path, handlers));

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
        ObjectNode index = Json.object().put("name", "Lintel");
        index.putArray("sites")
                .add("<address or name>.<chain>[.wttp]." + domain + "/<path>")
                .add("<account>.near." + domain + "/<path>")
                .add(domain + "[/wttp]/<address or name>[:<chain>]/<path>");
        ArrayNode routes = index.putArray("routes");
        api.forEach((path, handlers) -> handlers.keySet().stream()
                .filter(method -> !method.equals(HttpMethod.HEAD))
                .forEach(method -> routes.add(method + " " + path)));
        Replies.json(request, index);
    }

    private static Handler atOnce(Consumer<HttpServerRequest> answer) {
        return request -> Uni.createFrom().voidItem().invoke(() -> answer.accept(request));
    }

    private void get(String path, Handler handler) {
        on(HttpMethod.GET, path, handler);
        on(HttpMethod.HEAD, path, handler);
    }

    private void post(String path, Handler handler) {
        on(HttpMethod.POST, path, handler);
    }

    private void on(HttpMethod method, String path, Handler handler) {
        api.computeIfAbsent(path, key -> new LinkedHashMap<>()).put(method, handler);
    }

    private void mount(Router router, String path, Map<HttpMethod, Handler> handlers) {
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
