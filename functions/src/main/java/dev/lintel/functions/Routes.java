package dev.lintel.functions;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.functions.api.ChainMetrics;
import dev.lintel.functions.api.EspRoutes;
import dev.lintel.functions.api.InspectRoute;
import dev.lintel.functions.api.PurgeRoute;
import dev.lintel.functions.feed.FeedRoute;
import dev.lintel.functions.http.Methods;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.site.SiteRoute;
import dev.lintel.functions.wttp.WttpRoutes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.schemas.Json;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Every route, in the order in which they are tried. Quarkus adds those under {@code /q}. */
@Singleton
class Routes {
    private final String domain;
    private final List<String> paths = new ArrayList<>();

    Routes(Settings settings) {
        this.domain = settings.domain();
    }

    void register(
            @Observes Router router,
            SiteRoute sites,
            InspectRoute inspect,
            FeedRoute feed,
            PurgeRoute purge,
            EspRoutes esp,
            WttpRoutes wttp,
            ChainMetrics metrics) {
        // First of all, since on a site's host even /q and /v1 are the site's.
        router.route().order(Integer.MIN_VALUE).handler(sites::handle);
        router.route("/q/metrics").order(Integer.MIN_VALUE + 1).handler(metrics::refresh);
        route(router, "/v1/inspect", Methods.READ, inspect::handle);
        route(router, "/v1/feeds/invalidations", Methods.READ, feed::handle);
        route(router, "/v1/cache/purge", Methods.POST, purge::handle);
        route(router, "/v1/esp/:chain/data-points/:address", Methods.READ, esp::dataPoint);
        route(router, "/v1/esp/:chain/data-points/:address/royalty", Methods.READ, esp::royalty);
        route(router, "/v1/wttp/:chain/:site/locate", Methods.READ, wttp::locate);
        route(router, "/v1/wttp/:chain/:site/permissions", Methods.READ, wttp::permissions);
        route(router, "/", Methods.READ, this::index);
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

    private Uni<?> index(HttpServerRequest request) {
        ObjectNode index = Json.object().put("name", "Lintel");
        index.putArray("sites")
                .add("<address or name>.<chain>[.wttp]." + domain + "/<path>")
                .add(domain + "[/wttp]/<address or name>[:<chain>]/<path>");
        paths.forEach(index.putArray("routes")::add);
        Replies.json(request, index);
        return Uni.createFrom().voidItem();
    }

    private void route(Router router, String path, Methods methods, Function<HttpServerRequest, Uni<?>> handler) {
        paths.add(path);
        router.route(path).handler(context -> {
            if (methods.admit(context.request())) {
                Replies.run(
                        context,
                        () -> handler.apply(context.request()),
                        failure -> Replies.fail(context.request(), failure));
            }
        });
    }
}
