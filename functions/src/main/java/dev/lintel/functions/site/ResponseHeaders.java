package dev.lintel.functions.site;

import dev.lintel.functions.links.FetchDestination;
import dev.lintel.functions.links.GatewayLinks;
import dev.lintel.functions.links.PinnedLinks;
import dev.lintel.functions.links.Rewrites;
import dev.lintel.functions.represent.OutwardHeaders;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import io.vertx.core.MultiMap;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.regex.Pattern;

/** A site's headers as they go out to one request, with a redirect that its browser can follow. */
@Singleton
public class ResponseHeaders {
    private static final Pattern ELSEWHERE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:|//");

    private final StorageGateways gateways;

    ResponseHeaders(Settings settings) {
        gateways = NetworkSettings.gateways(settings, StorageGateways.PUBLIC);
    }

    public MultiMap of(SiteRequest request, SiteId site, long blockNumber, Headers sent, Reuse reuse) {
        MultiMap headers = OutwardHeaders.of(site, blockNumber, sent, reuse, request.sharesOrigin());
        if (RequestDirectives.wantsExactBytes(request.http().headers())
                && (Rewrites.applyTo(sent) || headers.contains("Location"))) {
            // Or a CDN could give this client's dead links to everyone.
            OutwardHeaders.makePrivate(headers);
        }
        if (request.links().isPresent() && Rewrites.applyTo(sent)) {
            OutwardHeaders.vary(headers, FetchDestination.HEADERS);
        }
        Optional<GatewayLinks> links =
                request.links().filter(it -> !CacheControl.of(sent).has("no-transform"));
        if (links.isPresent() && headers.contains("Link")) {
            headers.set(
                    "Link",
                    headers.getAll("Link").stream()
                            .map(value -> PinnedLinks.inHeader(value, links.get()))
                            .toList());
        }
        String location = headers.get("Location");
        if (location != null) {
            String pinned = request.links()
                    .filter(it -> request.isPinned())
                    .map(it -> PinnedLinks.marked(location, it))
                    .orElse(location);
            headers.set("Location", onGateway(pinned, request.address(), links));
        }
        return headers;
    }

    /** With no links, a URL of another scheme is left as it is. */
    private String onGateway(String location, SiteAddress from, Optional<GatewayLinks> links) {
        if (ELSEWHERE.matcher(location).lookingAt()) {
            return links.map(
                            it -> gateways.urlsOf(location).stream().findFirst().orElseGet(() -> it.rewrite(location)))
                    .orElse(location);
        }
        // In the path form, the site's root is not the host's.
        return location.startsWith("/") ? from.prefix().orElse("") + location : location;
    }
}
