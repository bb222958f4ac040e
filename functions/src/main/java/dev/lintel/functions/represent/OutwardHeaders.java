package dev.lintel.functions.represent;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.reuse.CacheControl;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.reuse.ReusePolicy;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Decides which of a site's headers reach the client, and adds the gateway's own. */
public final class OutwardHeaders {
    /** Worked out here. A site's own ETag may stay the same while its body changes. */
    private static final Set<String> OURS =
            Set.of("etag", "age", "date", "server", "accept-ranges", "content-range", "cache-control", "cache-status");

    /** These would reach beyond the site: to its neighbours under the domain, or to a proxy or CDN in front. */
    private static final Set<String> NOT_THE_SITES = Set.of(
            "set-cookie",
            "set-cookie2",
            "clear-site-data",
            "strict-transport-security",
            "alt-svc",
            "nel",
            "report-to",
            "x-sendfile",
            "cache-tag");

    private static final List<String> RESERVED_PREFIXES = List.of("web3-", "surrogate-", "cdn-cache-", "x-accel-");

    /** Without {@code allow-same-origin}, the page runs in an origin of its own that is no one else's. */
    private static final String SANDBOX = "sandbox allow-scripts allow-forms allow-popups allow-modals allow-downloads";

    private OutwardHeaders() {}

    /** The headers that say whose response this is. Errors carry them too. */
    public static void identify(MultiMap out, SiteId site) {
        out.set("Web3-Chain-Id", site.chainName()).set("Web3-Contract-Address", site.account());
    }

    /** For a page that was made for one user: their browser may keep it, and no cache between may. */
    public static void makePrivate(MultiMap out) {
        Stream<String> kept = CacheControl.parse(out.get("Cache-Control")).directives().stream()
                .filter(it -> !Set.of("public", "private", "s-maxage").contains(it.name()))
                .map(Object::toString);
        out.set("Cache-Control", Stream.concat(Stream.of("private"), kept).collect(joining(", ")));
    }

    public static MultiMap of(SiteId site, long blockNumber, Headers all, Reuse reuse, boolean sharesOrigin) {
        // The site's Date is not passed on, and without it a cache in front could take such a page for fresh.
        Headers sent = ReusePolicy.expiresAtOnce(all) ? all.without("Expires") : all;
        MultiMap out = MultiMap.caseInsensitiveMultiMap();
        for (Header header : sent.without(OutwardHeaders::isReserved).fields()) {
            out.add(header.name(), onTheWire(header));
        }
        if (sharesOrigin) {
            out.add("Content-Security-Policy", SANDBOX).remove("Service-Worker-Allowed");
        }
        if (ContentCoding.of(sent).isPresent()) {
            vary(out, "Accept-Encoding");
        }
        nameBlock(out, blockNumber);
        return out.set("Cache-Control", cacheControl(sent))
                .set("Surrogate-Key", surrogateKeys(site.asContract(), reuse));
    }

    /** Keeps {@code Vary} on one line, since some caches read no second one. */
    public static void vary(MultiMap out, String names) {
        out.set(
                "Vary",
                Stream.concat(out.getAll("Vary").stream(), Stream.of(names))
                        .distinct()
                        .collect(joining(", ")));
    }

    public static boolean variesBy(MultiMap out, String name) {
        return out.getAll("Vary").stream()
                .flatMap(names -> Stream.of(names.split(",")))
                .map(String::strip)
                .anyMatch(name::equalsIgnoreCase);
    }

    /** A node that only takes calls does not say which block it read. */
    public static void nameBlock(MultiMap out, long blockNumber) {
        if (blockNumber != BlockRef.UNPINNED.number()) {
            out.set("Web3-Block-Number", Long.toString(blockNumber));
        }
    }

    private static boolean isReserved(String name) {
        return OURS.contains(name)
                || NOT_THE_SITES.contains(name)
                || RESERVED_PREFIXES.stream().anyMatch(name::startsWith);
    }

    /** A header is bytes, and the server writes one for each character. Text goes out as the UTF-8 that it was. */
    private static String onTheWire(Header header) {
        return header.is("Location") ? Percent.encodeIllegal(header.value()) : asLatin1(header.value());
    }

    private static String asLatin1(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** A browser knows nothing of events. Unless the site gave a lifetime, it is told to ask each time, for a cheap 304. */
    private static String cacheControl(Headers sent) {
        CacheControl control = CacheControl.of(sent);
        if (control.has("max-age")
                || control.has("no-store")
                || control.has("no-cache")
                || sent.first("Expires").isPresent()) {
            return control.directives().isEmpty() ? "public" : asLatin1(control.toString());
        }
        return control.directives().isEmpty()
                ? "no-cache"
                : asLatin1(control + (control.has("s-maxage") ? ", max-age=0" : ", no-cache"));
    }

    /** One key for the chain, and one for each contract whose events clear this page. */
    private static String surrogateKeys(Site site, Reuse reuse) {
        return Stream.concat(
                        Stream.of(site.contract()),
                        reuse.dependencies().stream().map(Dependency::contract))
                .distinct()
                .map(contract -> "site-" + site.chain() + "-" + contract)
                .collect(joining(" ", "chain-" + site.chain() + " ", ""));
    }
}
