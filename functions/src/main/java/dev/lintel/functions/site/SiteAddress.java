package dev.lintel.functions.site;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import java.net.IDN;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The site URL that an HTTP request stands for.
 *
 * @param sharesOrigin whether it came in the path form, where every site and the API have one origin
 */
public record SiteAddress(String url, boolean sharesOrigin) {
    /** In the path form, a first segment is a site if it has the look of an address or a name. */
    private static final Pattern PATH_FORM = Pattern.compile(
            "/((?:[^/?@]*@)?(?:0[xX][^/?:]*|[^/?:]*\\.[^/?:]*))(?::([^/?]*))?([/?].*)?", Pattern.DOTALL);

    private static final Set<String> BROWSER_FILES = Set.of("/favicon.ico", "/robots.txt");

    /**
     * Empty for a request that is the API's. With the domain {@code example.com}:
     *
     * <pre>
     * blog.eth.1.example.com/a?b     web3://blog.eth:1/a?b
     * 0x12ab.base.example.com/v1/x   web3://0x12ab:8453/v1/x
     * example.com/blog.eth/a?b       web3://blog.eth/a?b
     * example.com/0x12ab:base/a      web3://0x12ab:8453/a
     * </pre>
     *
     * Any host outside the domain, such as a bare IP address, counts as the domain itself.
     */
    public static Optional<SiteAddress> of(
            String host, String target, String domain, Function<String, ChainId> chains) {
        String name = (host.endsWith(".") ? host.substring(0, host.length() - 1) : host).toLowerCase(Locale.ROOT);
        if (name.endsWith("." + domain)) {
            return Optional.of(ofHost(name.substring(0, name.length() - domain.length() - 1), target, domain, chains));
        }
        Matcher path = PATH_FORM.matcher(target);
        if (!path.matches() || BROWSER_FILES.contains(target) || target.startsWith("/.")) {
            return Optional.empty();
        }
        String chain = path.group(2) == null ? "" : ":" + chains.apply(path.group(2));
        return Optional.of(
                new SiteAddress("web3://" + path.group(1) + chain + requireNonNullElse(path.group(3), ""), true));
    }

    private static SiteAddress ofHost(
            String subdomain, String target, String domain, Function<String, ChainId> chains) {
        int dot = subdomain.lastIndexOf('.');
        if (dot <= 0) {
            throw Problem.BAD_URL.because("A site's host is <address or name>.<chain>." + domain + ".");
        }
        String site = subdomain.substring(0, dot);
        String readable = site.contains("xn--") ? IDN.toUnicode(site, IDN.ALLOW_UNASSIGNED) : site;
        return new SiteAddress(
                "web3://" + Percent.encode(readable) + ":" + chains.apply(subdomain.substring(dot + 1)) + target,
                false);
    }
}
