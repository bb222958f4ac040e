package dev.lintel.functions.console;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.Asset;
import dev.lintel.functions.http.Proxies;
import dev.lintel.functions.http.Replies;
import dev.lintel.functions.links.GatewayLinks;
import dev.lintel.functions.site.Hosts;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.schemas.Json;
import dev.lintel.service.http.Query;
import dev.lintel.settings.Settings;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** {@code /}, the files under {@code /console}, {@code /open}, and the API's description. */
@Singleton
class ConsoleRoutes implements ApiFeature {
    /** Trusted Types with no policy leave no way to turn text into markup. */
    private static final String POLICY =
            "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

    private final Hosts hosts;
    private final Proxies proxies;
    private final int maxUrlLength;
    private final Map<String, Asset> assets = new ConcurrentHashMap<>();

    ConsoleRoutes(Hosts hosts, Proxies proxies, Settings settings) {
        this.hosts = hosts;
        this.proxies = proxies;
        this.maxUrlLength = settings.limits().urlLength();
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/", ApiRoutes.atOnce(this::page))
                .get("/console/{file}", ApiRoutes.atOnce(this::file))
                .get("/open", ApiRoutes.atOnce(this::open))
                .get("/v1/openapi.json", ApiRoutes.atOnce(this::description))
                .get("/v1/json/{file}", ApiRoutes.atOnce(this::schema));
    }

    private void page(HttpServerRequest request) {
        request.response()
                .putHeader("Content-Security-Policy", POLICY)
                .putHeader("Cross-Origin-Opener-Policy", "same-origin");
        asset(ConsoleRoutes.class, "index.html").send(request);
    }

    private void file(HttpServerRequest request) {
        asset(ConsoleRoutes.class, fileName(request, "[a-z]+\\.(js|css)")).send(request);
    }

    private void schema(HttpServerRequest request) {
        asset(Json.class, "json/" + fileName(request, "[a-z.]+\\.json")).send(request);
    }

    private void description(HttpServerRequest request) {
        assets.computeIfAbsent("openapi", name -> {
                    try {
                        return Asset.of(
                                "application/json",
                                new YAMLMapper()
                                        .readTree(Resources.text(Json.class, "openapi.yaml"))
                                        .toString());
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .send(request);
    }

    /** Leads to where this gateway serves a URL. */
    private void open(HttpServerRequest request) {
        String url = Percent.encodeIllegal(new Query(request, "url")
                .text("url")
                .orElseThrow(() -> Query.missing("url"))
                .strip());
        GatewayLinks links = hosts.linksFromConsole(proxies.visitor(request));
        Replies.redirect(request, links.locationOf(url, maxUrlLength));
    }

    private Asset asset(Class<?> owner, String name) {
        return assets.computeIfAbsent(name, key -> Asset.optional(owner, key).orElseThrow(ConsoleRoutes::noSuchFile));
    }

    private static String fileName(HttpServerRequest request, String form) {
        return Optional.of(request.getParam("file"))
                .filter(name -> name.matches(form))
                .orElseThrow(ConsoleRoutes::noSuchFile);
    }

    private static LintelException noSuchFile() {
        return Problem.NOT_FOUND.because("There is no such file.");
    }
}
