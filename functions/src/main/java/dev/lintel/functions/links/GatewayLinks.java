package dev.lintel.functions.links;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.web4.Web4Url;
import dev.lintel.protocols.wttp.WttpUrl;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where this gateway serves each site. The links name no scheme, so they are right behind any TLS proxy.
 * {@code links.js} does the same in the browser.
 *
 * @param root the gateway's domain, and its port if the visitor gave one
 * @param byPath whether the visitor came by the path form, and so may have no wildcard DNS
 */
public record GatewayLinks(String root, boolean byPath) {
    private static final Pattern SITE = Pattern.compile(
            "(?i)(web3|w3|wttp)://(?:(0x[0-9a-f]{40})@)?([^\\x00-\\x20/?#:@\\\\]++)(?::([0-9a-z-]++))?(?=[/?#]|\\s*$)");
    private static final Pattern FITS_A_HOST =
            Pattern.compile("(?=.{1,200}$)[A-Za-z0-9_-]{1,63}+(\\.[A-Za-z0-9_-]{1,63}+)*+");

    /** The URL on this gateway, or the text as it is if that is no site's URL. */
    public String rewrite(String url) {
        return Edit.apply(url, editOf(url, 0, url.length()).stream().toList());
    }

    /** Replaces the scheme and the site of the URL that is a span of a text. Its path stays as it is written. */
    Optional<Edit> editOf(String text, int start, int end) {
        int from = start;
        while (from < end && text.charAt(from) <= ' ') {
            from++;
        }
        Matcher site = SITE.matcher(text).region(from, end);
        if (!site.lookingAt()) {
            return Optional.empty();
        }
        boolean wttp = site.group(1).equalsIgnoreCase("wttp");
        String name = site.group(3);
        String chain =
                requireNonNullElse(site.group(4), (wttp ? WttpUrl.DEFAULT_CHAIN : Names.homeOf(name)).toString());
        String slash = site.end() < end && text.charAt(site.end()) == '/' ? "" : "/";
        if (!byPath && site.group(2) == null && FITS_A_HOST.matcher(name).matches()) {
            return Optional.of(new Edit(
                    from,
                    site.end(),
                    "//" + name + "." + chain + (wttp ? ".wttp." : ".") + root + slash,
                    site.start(3),
                    site.start(3),
                    ""));
        }
        String before = (byPath ? "" : "//" + root)
                + (wttp ? "/wttp/" : "/")
                + (site.group(2) == null ? "" : site.group(2) + "@");
        return Optional.of(new Edit(from, site.end(), before, site.start(3), site.end(3), ":" + chain + slash));
    }

    /** Where a web4 app is. Pages have no such links, since the scheme is only Lintel's. */
    public String of(Web4Url url) {
        boolean hasHost = !byPath
                && Web4Protocol.accountAt(url.account() + "." + root, root).isPresent();
        return (hasHost ? "//" + url.account() + "." + root : "/web4/" + url.account())
                + url.target().raw();
    }
}
