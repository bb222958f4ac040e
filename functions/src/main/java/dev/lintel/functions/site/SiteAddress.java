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
    private static final Pattern HEX = Pattern.compile("0x[0-9a-f]*");
    private static final Set<String> BROWSER_FILES = Set.of("/favicon.ico", "/robots.txt");
    private static final Set<ChainId> W3NS_CHAINS = Set.of(ChainId.of(333), ChainId.of(3334));
    private static final String WTTP_LABEL = ".wttp";

    /**
     * How the gateway's hosts are named.
     *
     * @param chains reads a chain's id or short name
     * @param defaultChain stands for a chain that a host or a path leaves out
     */
    public record Naming(String domain, Function<String, ChainId> chains, Optional<String> defaultChain) {}

    /**
     * Empty for a request that is the API's. With the domain {@code example.com}:
     *
     * <pre>
     * blog.eth.1.example.com/a?b      web3://blog.eth:1/a?b
     * 0x12ab.base.example.com/v1/x    web3://0x12ab:8453/v1/x
     * 0x12ab.137.wttp.example.com/a   wttp://0x12ab:137/a
     * blog.example.com/a                  web3://blog.eth:(the default chain)/a
     * blog.near.example.com/a             web4://blog.near/a
     * example.com/blog.eth/a?b        web3://blog.eth/a?b
     * example.com/wttp/0x12ab:base/a  wttp://0x12ab:8453/a
     * </pre>
     *
     * Any host outside the domain, such as a bare IP address, counts as the domain itself.
     */
    public static Optional<SiteAddress> of(String host, String target, Naming naming) {
        String domain = naming.domain;
        String name = (host.endsWith(".") ? host.substring(0, host.length() - 1) : host).toLowerCase(Locale.ROOT);
        Optional<SiteAddress> app = Web4Protocol.accountAt(name, domain)
                .map(account -> new SiteAddress("web4://" + Percent.encode(account) + target, Optional.empty()));
        if (app.isPresent()) {
            return app;
        }
        if (name.endsWith("." + domain)) {
            return Optional.of(ofHost(name.substring(0, name.length() - domain.length() - 1), target, naming));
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
        String chain = Optional.ofNullable(path.group(4))
                .or(naming::defaultChain)
                .map(given -> ":" + naming.chains.apply(given))
                .orElse("");
        return Optional.of(new SiteAddress(
                scheme + path.group(3) + chain + requireNonNullElse(path.group(5), ""), Optional.of(path.group(1))));
    }

    String scheme() {
        return url.substring(0, url.indexOf(':'));
    }

    /** As on w3link, a name with no dot takes the ending of its chain's name service. */
    private static SiteAddress ofHost(String subdomain, String target, Naming naming) {
        boolean wttp = subdomain.endsWith(WTTP_LABEL);
        String labels = wttp ? subdomain.substring(0, subdomain.length() - WTTP_LABEL.length()) : subdomain;
        int dot = labels.lastIndexOf('.');
        ChainId chain = naming.chains.apply(
                dot > 0
                        ? labels.substring(dot + 1)
                        : naming.defaultChain.orElseThrow(
                                () -> Problem.BAD_URL.because("A site's host is <address or name>.<chain>"
                                        + (wttp ? WTTP_LABEL : "") + "." + naming.domain + ".")));
        String site = dot > 0 ? labels.substring(0, dot) : labels;
        String ending =
                site.contains(".") || HEX.matcher(site).matches() ? "" : W3NS_CHAINS.contains(chain) ? ".w3q" : ".eth";
        String readable = site.contains("xn--") ? IDN.toUnicode(site, IDN.ALLOW_UNASSIGNED) : site;
        return new SiteAddress(
                (wttp ? "wttp://" : "web3://") + Percent.encode(readable) + ending + ":" + chain + target,
                Optional.empty());
    }
}
