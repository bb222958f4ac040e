package dev.lintel.functions.site;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.wttp.WttpUrl;
import dev.lintel.settings.Settings;
import dev.lintel.settings.Web4Settings;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a site's redirect into one that a browser can follow. */
@Singleton
class Locations {
    private static final Pattern SITE =
            Pattern.compile("(web3|w3|wttp)://([^/?#:@]+)(?::([0-9A-Za-z-]+))?([/?#].*)?", Pattern.CASE_INSENSITIVE);

    private static final Pattern ELSEWHERE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:|//");

    private final String domain;
    private final StorageGateways gateways;

    Locations(Settings settings) {
        domain = settings.domain();
        gateways = Web4Settings.gateways(settings, StorageGateways.PUBLIC);
    }

    String onGateway(String location, SiteAddress from, HttpServerRequest request) {
        Matcher site = SITE.matcher(location);
        if (site.matches()) {
            return ofSite(site, from, request);
        }
        List<String> stored = gateways.urlsOf(location);
        if (!stored.isEmpty()) {
            return stored.get(0);
        }
        // In the path form, the site's root is not the host's.
        boolean fromRoot = location.startsWith("/") || from.prefix().equals(Optional.of(request.path()));
        return from.prefix()
                .filter(prefix -> fromRoot && !ELSEWHERE.matcher(location).lookingAt())
                .map(prefix -> prefix + (location.startsWith("/") ? "" : "/") + location)
                .orElse(location);
    }

    /** In the form that the request came in. It names no scheme, so it is right behind a TLS proxy too. */
    private String ofSite(Matcher site, SiteAddress from, HttpServerRequest request) {
        boolean wttp = site.group(1).equalsIgnoreCase("wttp");
        String chain = requireNonNullElse(site.group(3), (wttp ? WttpUrl.DEFAULT_CHAIN : ChainId.MAINNET).toString());
        String rest = requireNonNullElse(site.group(4), "");
        String path = rest.startsWith("/") ? rest : "/" + rest;
        String port =
                request.authority().port() < 0 ? "" : ":" + request.authority().port();
        String pathForm = (wttp ? "/wttp/" : "/") + site.group(2) + ":" + chain + path;
        if (from.prefix().isPresent()) {
            return pathForm;
        }
        boolean fitsAHost = site.group(2).matches("[A-Za-z0-9.-]+");
        return fitsAHost
                ? "//" + site.group(2) + "." + chain + (wttp ? ".wttp." : ".") + domain + port + path
                : "//" + domain + port + pathForm;
    }
}
