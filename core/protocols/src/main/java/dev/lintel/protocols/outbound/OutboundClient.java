package dev.lintel.protocols.outbound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Fetches URLs that a contract or a subscriber chose. It resolves the host itself, checks the addresses and connects to the one it
 * checked, so a second DNS answer cannot change the target. Each redirect is checked in the same way.
 */
public final class OutboundClient {
    private static final int MAX_REDIRECTS = 5;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    private final HostLookups lookups = new HostLookups(InetAddress::getAllByName);
    private final HttpClient http;
    private final Predicate<InetAddress> allowed;
    private final long maxBytes;
    private final Duration timeout;

    /** A URL, and whether the operator chose its server. If so, that one server may have a private address. */
    public record Target(String url, boolean isOperators) {}

    public OutboundClient(Vertx vertx, Predicate<InetAddress> allowed, long maxBytes, Duration timeout) {
        // The pool is for a host. It is large so that one slow URL on a host leaves room for the others there.
        this.http = vertx.createHttpClient(
                new HttpClientOptions().setForceSni(true).setKeepAliveTimeout(4),
                new PoolOptions().setHttp1MaxSize(4096));
        this.allowed = allowed;
        this.maxBytes = maxBytes;
        this.timeout = timeout;
    }

    public Uni<Exchange.Reply> get(String url) {
        return send(url, null);
    }

    public Uni<Exchange.Reply> postJson(String url, Buffer json) {
        return send(url, json);
    }

    /** Gets a URL's status and headers, and leaves its body to be read. The caller must read that to its end, or close it. */
    public Uni<Download> open(Target target, Map<String, String> headers) {
        return bounded(
                target.url,
                first -> download(first, target.isOperators ? Optional.of(first) : Optional.empty(), headers, 0));
    }

    public long maxBytes() {
        return maxBytes;
    }

    public Duration timeout() {
        return timeout;
    }

    /** Posts JSON once. A redirect is the answer, and so is the beginning of a body that is too long. */
    public Uni<Exchange.Reply> notify(String url, Map<String, String> headers, Buffer json) {
        return bounded(
                url,
                target -> resolve(target).chain(address -> {
                    RequestOptions options = options(target, address, true);
                    headers.forEach(options::putHeader);
                    return Exchange.send(http, options, json, maxBytes, true);
                }));
    }

    /** Whether this is an http or https URL that a request could be made to. Nothing is looked up. */
    public static boolean isWellFormed(String url) {
        return tryParse(url)
                .filter(target -> isHttp(target)
                        && target.getUserInfo() == null
                        && target.getPort() < 65536
                        && US_ASCII.newEncoder().canEncode(url))
                .isPresent();
    }

    /** False if the URL leads, at present, to an address that is not allowed. A host that does not resolve leads to none. */
    public Uni<Boolean> isAllowed(String url) {
        return resolve(parse(url))
                .onItemOrFailure()
                .transform((address, failure) ->
                        !LintelException.of(Problem.TARGET_REFUSED).test(failure));
    }

    private Uni<InetAddress> resolve(URI target) {
        return resolve(target, allowed);
    }

    private Uni<InetAddress> resolve(URI target, Predicate<InetAddress> reachable) {
        if (!isHttp(target)) {
            return Uni.createFrom().failure(refused(target.toString(), "it is not an http or https URL"));
        }
        return lookups.of(target.getHost())
                .onFailure()
                .transform(failure -> failed(target.toString(), Exchange.describe(failure)))
                .map(addresses -> {
                    if (!addresses.stream().allMatch(reachable)) {
                        throw refused(target.toString(), "it leads to a loopback, private or link-local address");
                    }
                    return addresses.get(0);
                });
    }

    private static boolean isHttp(URI target) {
        return ("http".equalsIgnoreCase(target.getScheme()) || isHttps(target)) && target.getHost() != null;
    }

    private Uni<Exchange.Reply> send(String url, @Nullable Buffer json) {
        return bounded(url, target -> follow(target, json, 0));
    }

    private <T> Uni<T> bounded(String url, Function<URI, Uni<? extends T>> exchange) {
        return bounded(url, Uni.createFrom().item(() -> parse(url)).<T>chain(exchange));
    }

    <T> Uni<T> bounded(String url, Uni<T> exchange) {
        return exchange.ifNoItem()
                .after(timeout)
                .on(Threads.TIMER)
                .failWith(() -> failed(url, "did not answer within " + timeout.toMillis() + " ms"))
                .onFailure(failure -> !(failure instanceof LintelException))
                .transform(failure -> failed(url, Exchange.describe(failure)));
    }

    private Uni<Exchange.Reply> follow(URI target, @Nullable Buffer json, int redirects) {
        return resolve(target)
                .chain(address -> Exchange.send(http, options(target, address, json != null), json, maxBytes))
                .chain(reply -> {
                    String location = reply.headers().get("Location");
                    if (location == null || !REDIRECTS.contains(reply.status())) {
                        return Uni.createFrom().item(reply);
                    }
                    return follow(
                            onward(target, location, redirects), reply.status() >= 307 ? json : null, redirects + 1);
                });
    }

    private Uni<Download> download(URI target, Optional<URI> trusted, Map<String, String> headers, int redirects) {
        boolean isTrusted = trusted.filter(server -> server.getRawAuthority().equals(target.getRawAuthority())
                        && server.getScheme().equals(target.getScheme()))
                .isPresent();
        return resolve(target, isTrusted ? any -> true : allowed)
                .chain(address -> {
                    // A reused connection could be another request's by the time that this one is abandoned.
                    RequestOptions options = options(target, address, false).putHeader("Connection", "close");
                    headers.forEach(options::putHeader);
                    return Download.open(http, options);
                })
                .chain(opened -> opened.header("Location")
                        .filter(location -> REDIRECTS.contains(opened.status()))
                        .map(location -> {
                            opened.close();
                            return download(onward(target, location, redirects), trusted, headers, redirects + 1);
                        })
                        .orElse(Uni.createFrom().item(opened)));
    }

    private static URI onward(URI from, String location, int redirects) {
        if (redirects == MAX_REDIRECTS) {
            throw failed(from.toString(), "redirected more than " + MAX_REDIRECTS + " times");
        }
        // A header arrives as Latin-1, and servers put in it what browsers take: spaces, and UTF-8.
        String link = Percent.encodeForUri(new String(location.getBytes(ISO_8859_1), UTF_8));
        // URI.resolve follows RFC 2396, which is wrong for a base with no path and for a link that is only a query.
        String base = from.getScheme() + "://" + from.getRawAuthority() + pathOf(from);
        return link.startsWith("?") ? parse(base + link) : parse(base).resolve(parse(link));
    }

    private static String pathOf(URI target) {
        return target.getRawPath().isEmpty() ? "/" : target.getRawPath();
    }

    private static RequestOptions options(URI target, InetAddress address, boolean post) {
        int port = target.getPort() >= 0 ? target.getPort() : isHttps(target) ? 443 : 80;
        String path = pathOf(target);
        RequestOptions options = new RequestOptions()
                .setMethod(post ? HttpMethod.POST : HttpMethod.GET)
                .setServer(SocketAddress.inetSocketAddress(new InetSocketAddress(address, port)))
                .setHost(target.getHost())
                .setPort(port)
                .setSsl(isHttps(target))
                .setURI(target.getRawQuery() == null ? path : path + "?" + target.getRawQuery())
                .putHeader("User-Agent", "lintel");
        return post ? options.putHeader("Content-Type", "application/json") : options;
    }

    private static boolean isHttps(URI target) {
        return "https".equalsIgnoreCase(target.getScheme());
    }

    public static URI parse(String url) {
        return tryParse(url).orElseThrow(() -> refused(url, "it is not a URL"));
    }

    private static Optional<URI> tryParse(String url) {
        try {
            return Optional.of(new URI(url));
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    private static LintelException refused(String url, String reason) {
        return Problem.TARGET_REFUSED.because("The request to " + Text.quote(url) + " was refused: " + reason + ".");
    }

    private static LintelException failed(String url, String what) {
        return Problem.TARGET_FAILED.because("The server at " + Text.quote(url) + " " + what + ".");
    }
}
