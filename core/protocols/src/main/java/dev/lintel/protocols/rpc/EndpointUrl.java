package dev.lintel.protocols.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.vertx.core.http.RequestOptions;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Base64;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The URL of an RPC endpoint. It often holds a key, so {@link #toString} gives no more than the provider and port. */
public final class EndpointUrl {
    private static final Set<String> SCHEMES = Set.of("http", "https", "ws", "wss");
    private static final Pattern TOKEN = Pattern.compile("[^/?&=:.]{6,}");

    private final URI uri;

    private EndpointUrl(URI uri) {
        this.uri = uri;
    }

    public static EndpointUrl parse(String text) {
        try {
            URI uri = new URI(text).parseServerAuthority();
            if (uri.getScheme() != null
                    && SCHEMES.contains(uri.getScheme())
                    && uri.getHost() != null
                    && uri.getPort() < 65536) {
                return new EndpointUrl(uri);
            }
        } catch (URISyntaxException e) {
            // Its message repeats the URL, key and all, so it is not passed on.
        }
        throw new IllegalArgumentException("an RPC endpoint must be an http, https, ws or wss URL");
    }

    boolean isWebSocket() {
        return uri.getScheme().startsWith("ws");
    }

    /** Points a request at this endpoint. */
    <T extends RequestOptions> T aim(T options) {
        boolean tls = uri.getScheme().endsWith("ss") || uri.getScheme().equals("https");
        String path = uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
        options.setHost(uri.getHost())
                .setPort(uri.getPort() >= 0 ? uri.getPort() : tls ? 443 : 80)
                .setSsl(tls)
                .setURI(uri.getRawQuery() == null ? path : path + "?" + uri.getRawQuery())
                .putHeader("User-Agent", "lintel");
        if (uri.getUserInfo() != null) {
            options.putHeader(
                    "Authorization",
                    "Basic "
                            + Base64.getEncoder()
                                    .encodeToString(uri.getUserInfo().getBytes(UTF_8)));
        }
        return options;
    }

    /** Removes from a provider's message whatever part of this URL could be a key. */
    String scrub(String message) {
        String secrets = Stream.of(
                        uri.getRawUserInfo(),
                        uri.getUserInfo(),
                        uri.getRawPath(),
                        uri.getRawQuery(),
                        uri.getQuery(),
                        subdomains())
                .filter(Objects::nonNull)
                .collect(joining("/"));
        String scrubbed = message;
        for (Matcher token = TOKEN.matcher(secrets); token.find(); ) {
            scrubbed = scrubbed.replace(token.group(), "***");
        }
        return scrubbed;
    }

    /** Some providers put the key in the host name, so only its last two labels are ever shown. */
    private String subdomains() {
        String host = uri.getHost();
        return host.matches("[0-9.]+|\\[.*]")
                ? ""
                : host.substring(0, host.lastIndexOf('.', host.lastIndexOf('.') - 1) + 1);
    }

    @Override
    public String toString() {
        return uri.getHost().substring(subdomains().length()) + (uri.getPort() >= 0 ? ":" + uri.getPort() : "");
    }
}
