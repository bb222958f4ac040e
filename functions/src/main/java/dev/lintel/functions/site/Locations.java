package dev.lintel.functions.site;

import dev.lintel.functions.links.GatewayLinks;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.regex.Pattern;

/** Turns a site's redirect into one that a browser can follow. */
@Singleton
class Locations {
    private static final Pattern ELSEWHERE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:|//");

    private final StorageGateways gateways;

    Locations(Settings settings) {
        gateways = NetworkSettings.gateways(settings, StorageGateways.PUBLIC);
    }

    /** With no links, a URL of another scheme is left as it is. */
    String onGateway(String location, SiteAddress from, String path, Optional<GatewayLinks> links) {
        if (ELSEWHERE.matcher(location).lookingAt()) {
            return links.map(
                            it -> gateways.urlsOf(location).stream().findFirst().orElseGet(() -> it.rewrite(location)))
                    .orElse(location);
        }
        // In the path form, the site's root is not the host's.
        boolean fromRoot = location.startsWith("/") || from.prefix().equals(Optional.of(path));
        return from.prefix()
                .filter(prefix -> fromRoot)
                .map(prefix -> prefix + (location.startsWith("/") ? "" : "/") + location)
                .orElse(location);
    }
}
