package dev.lintel.functions.links;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.PathQuery;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.LinkForm;
import dev.lintel.protocols.site.SiteProtocols;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Where this gateway serves each site. The links name no scheme, so they are right behind any TLS proxy. {@code links.js} does
 * the same in the browser, from the same {@link LinkForm}s.
 *
 * @param root the gateway's domain, and its port if the visitor gave one
 * @param byPath whether the visitor came by the path form, and so may have no wildcard DNS
 */
public record GatewayLinks(String root, boolean byPath) {
    private static final SortedMap<String, LinkForm> BY_SCHEME = formsByScheme();

    /** A pattern for the schemes that pages link to. */
    static final String SCHEMES = String.join("|", BY_SCHEME.keySet());

    /** What {@code links.js} takes: by scheme, the label and then each ending with its chain, the empty ending last. */
    static final String AS_JSON = BY_SCHEME.entrySet().stream()
            .map(form -> '"' + form.getKey() + "\":" + asJson(form.getValue()))
            .collect(joining(",", "{", "}"));

    private static final Pattern SITE = Pattern.compile("(?i)(" + SCHEMES
            + ")://(?:(0x[0-9a-f]{40})@)?([^\\x00-\\x20/?#:@\\\\]++)(?::([0-9a-z-]++))?(?=[/?#]|\\s*$)");

    /** The URL on this gateway, or the text as it is if that is no site's URL. */
    public String rewrite(String url) {
        String bytes = new String(url.getBytes(UTF_8), ISO_8859_1);
        return new String(
                Edit.apply(bytes, editOf(bytes, 0, bytes.length()).stream().toList())
                        .getBytes(ISO_8859_1),
                UTF_8);
    }

    /** Where a URL of any protocol is served, whether or not pages can link to it. */
    public String locationOf(String url, int maxLength) {
        String rewritten = rewrite(url);
        if (!rewritten.equals(url)) {
            return rewritten;
        }
        UrlParts parts = UrlParts.parse(url, maxLength);
        return SiteProtocols.of(parts.scheme())
                .forms()
                .locationOf(parts, byPath ? "" : root)
                .orElseThrow(() -> Problem.BAD_URL.because(Text.quote(url) + " does not name a site."));
    }

    /** The host and port at which a URL's site has an origin of its own, if it has one. */
    public Optional<String> originOf(UrlParts url) {
        GatewayForms forms = SiteProtocols.of(url.scheme()).forms();
        String site = url.scheme() + "://" + Percent.encode(url.host())
                + url.chain().map(chain -> ":" + chain).orElse("") + "/";
        try {
            return (forms.links().isPresent()
                            ? Optional.of(rewrite(site))
                            : forms.locationOf(url.withPath(new PathQuery("/")), root))
                    .filter(location -> url.userinfo().isEmpty() && location.matches("//[\\w.:-]+/"))
                    .map(location -> location.substring(2, location.length() - 1));
        } catch (LintelException noSite) {
            return Optional.empty();
        }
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
        LinkForm form = formOf(site.group(1));
        String name = site.group(3);
        String chain = requireNonNullElse(site.group(4), form.chainOf(name).toString());
        String slash = site.end() < end && text.charAt(site.end()) == '/' ? "" : "/";
        Optional<String> host = byPath || site.group(2) != null ? Optional.empty() : HostNames.of(name);
        if (host.isPresent()) {
            return Optional.of(new Edit(
                    from,
                    site.end(),
                    "//" + host.get() + "." + chain + form.hostSuffix() + "." + root + slash,
                    site.start(3),
                    site.start(3),
                    ""));
        }
        String before = (byPath ? "" : "//" + root) + form.pathPrefix() + "/"
                + (site.group(2) == null ? "" : site.group(2) + "@");
        return Optional.of(new Edit(from, site.end(), before, site.start(3), site.end(3), ":" + chain + slash));
    }

    /** The path under which a link's site is served, from slash to slash, if its edit puts it in the path form. */
    Optional<String> pathOf(String text, Edit edit) {
        if (edit.keptStart() == edit.keptEnd()) {
            return Optional.empty();
        }
        String name = Percent.encodeIllegal(
                new String(text.substring(edit.keptStart(), edit.keptEnd()).getBytes(ISO_8859_1), UTF_8));
        return Optional.of(edit.before().substring(byPath ? 0 : root.length() + 2)
                + name
                + edit.after()
                + (edit.after().endsWith("/") ? "" : "/"));
    }

    /** For one of the {@link #SCHEMES}, in any letter case. */
    static LinkForm formOf(String scheme) {
        return requireNonNull(BY_SCHEME.get(scheme.toLowerCase(Locale.ROOT)));
    }

    private static SortedMap<String, LinkForm> formsByScheme() {
        SortedMap<String, LinkForm> forms = new TreeMap<>();
        SiteProtocols.ALL.stream()
                .flatMap(protocol -> protocol.forms().links().stream())
                .forEach(form -> form.schemes().forEach(scheme -> forms.put(scheme, form)));
        return forms;
    }

    private static String asJson(LinkForm form) {
        return Stream.concat(
                        new TreeMap<>(form.chainByEnding()).entrySet().stream(),
                        Stream.of(Map.entry("", form.defaultChain())))
                .map(ending -> "[\"" + ending.getKey() + "\",\"" + ending.getValue() + "\"]")
                .collect(joining(",", "[\"" + form.label() + "\",", "]"));
    }
}
