package dev.lintel.functions.site;

import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.SiteProtocol;
import dev.lintel.protocols.site.SiteProtocols;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * The site URL that an HTTP request stands for.
 *
 * @param prefix in the path form, where every site and the API have one origin, the part of the path that names the site
 */
public record SiteAddress(UrlParts url, Optional<String> prefix) {
    private static final Set<String> BROWSER_FILES = Set.of("/favicon.ico", "/robots.txt");

    /** Empty for a request that is the API's. Any host outside the domain, such as a bare IP address, counts as the domain. */
    public static Optional<SiteAddress> of(String host, String target, GatewayForms.Naming naming) {
        String name = (host.endsWith(".") ? host.substring(0, host.length() - 1) : host).toLowerCase(Locale.ROOT);
        if (name.endsWith("." + naming.domain())) {
            String subdomain = name.substring(0, name.length() - naming.domain().length() - 1);
            return firstOf(forms -> forms.atHost(subdomain, target, naming))
                    .map(url -> new SiteAddress(url, Optional.empty()));
        }
        return BROWSER_FILES.contains(target) || target.startsWith("/.")
                ? Optional.empty()
                : firstOf(forms -> forms.atPath(target, naming))
                        .map(found -> new SiteAddress(found.url(), Optional.of(found.prefix())));
    }

    private static <T> Optional<T> firstOf(Function<GatewayForms, Optional<T>> attempt) {
        for (SiteProtocol protocol : SiteProtocols.ALL) {
            Optional<T> found = attempt.apply(protocol.forms());
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }
}
