package dev.lintel.functions.site;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.web4.Web4Protocol;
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
 * @param prefix in the path form, where every site and the API have one origin, the part of the path that names the site
 */
public record SiteAddress(String url, Optional<String> prefix) {
    /** In the path form, a first segment is a site if it has the look of an address or a name. */
    private static final Pattern PATH_FORM = Pattern.compile(
            "((/wttp)?/((?:[^/?@]*@)?(?:0[xX][^/?:]*|[^/?:]*\\.[^/?:]*))(?::([^/?]*))?)([/?].*)?", Pattern.DOTALL);

    private static final Pattern WEB4_FORM = Pattern.compile("(/web4/([^/?]+))([/?].*)?", Pattern.DOTALL);
    private static final Pattern VIEW_CALL = Pattern.compile("/web4/contract/([^/?]+)/.+", Pattern.DOTALL);
    private static final Set<String> BROWSER_FILES = Set.of("/favicon.ico", "/robots.txt");
    private static final String WTTP_LABEL = ".wttp";

    /**
     * Empty for a request that is the API's. With the domain {@code example.com}:
     *
     * <pre>
     * blog.eth.1.example.com/a?b      web3://blog.eth:1/a?b
     * 0x12ab.base.example.com/v1/x    web3://0x12ab:8453/v1/x
     * 0x12ab.137.wttp.example.com/a   wttp://0x12ab:137/a
     * example.com/blog.eth/a?b        web3://blog.eth/a?b
     * example.com/wttp/0x12ab:base/a  wttp://0x12ab:8453/a
     * </pre>
     *
     * Any host outside the domain, such as a bare IP address, counts as the domain itself.
     */
    public static Optional<SiteAddress> of(
            String host, String target, String domain, Function<String, ChainId> chains) {
        String name = (host.endsWith(".") ? host.substring(0, host.length() - 1) : host).toLowerCase(Locale.ROOT);
        Optional<SiteAddress> app = Web4Protocol.accountAt(name, domain)
                .map(account -> new SiteAddress("web4://" + Percent.encode(account) + target, Optional.empty()));
        if (app.isPresent()) {
            return app;
        }
        if (name.endsWith("." + domain)) {
            return Optional.of(ofHost(name.substring(0, name.length() - domain.length() - 1), target, domain, chains));
        }
        // An app that is served by path still asks for its view calls at the root.
        Matcher view = VIEW_CALL.matcher(target);
        if (view.matches()) {
            return Optional.of(new SiteAddress("web4://" + view.group(1) + target, Optional.of("")));
        }
        Matcher web4 = WEB4_FORM.matcher(target);
        if (web4.matches()) {
            return Optional.of(new SiteAddress(
                    "web4://" + web4.group(2) + requireNonNullElse(web4.group(3), ""), Optional.of(web4.group(1))));
        }
        Matcher path = PATH_FORM.matcher(target);
        if (!path.matches() || BROWSER_FILES.contains(target) || target.startsWith("/.")) {
            return Optional.empty();
        }
        String scheme = path.group(2) == null ? "web3://" : "wttp://";
        String chain = path.group(4) == null ? "" : ":" + chains.apply(path.group(4));
        return Optional.of(new SiteAddress(
                scheme + path.group(3) + chain + requireNonNullElse(path.group(5), ""), Optional.of(path.group(1))));
    }

    String scheme() {
        return url.substring(0, url.indexOf(':'));
    }

    private static SiteAddress ofHost(
            String subdomain, String target, String domain, Function<String, ChainId> chains) {
        boolean wttp = subdomain.endsWith(WTTP_LABEL);
        String labels = wttp ? subdomain.substring(0, subdomain.length() - WTTP_LABEL.length()) : subdomain;
        int dot = labels.lastIndexOf('.');
        if (dot <= 0) {
            throw Problem.BAD_URL.because(
                    "A site's host is <address or name>.<chain>" + (wttp ? WTTP_LABEL : "") + "." + domain + ".");
        }
        String site = labels.substring(0, dot);
        String readable = site.contains("xn--") ? IDN.toUnicode(site, IDN.ALLOW_UNASSIGNED) : site;
        return new SiteAddress(
                (wttp ? "wttp://" : "web3://") + Percent.encode(readable) + ":"
                        + chains.apply(labels.substring(dot + 1)) + target,
                Optional.empty());
    }
}
