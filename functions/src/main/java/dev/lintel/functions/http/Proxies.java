package dev.lintel.functions.http;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.core.net.SocketAddress;
import jakarta.inject.Singleton;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Reads the {@code X-Forwarded-} headers, and believes them only from the operator's proxies. */
@Singleton
public class Proxies {
    private final List<IpSubnetFilterRule> trusted;
    private final boolean setHost;

    /** In a cloud function there is no socket. Requests come from an adapter in this process, which is a proxy too. */
    private final boolean adapted;

    Proxies(Settings settings, @ConfigProperty(name = "quarkus.http.virtual", defaultValue = "false") boolean adapted) {
        this.adapted = adapted;
        setHost = settings.forwardedHost();
        trusted = NetworkSettings.trustedProxies(settings);
    }

    public Visitor visitor(HttpServerRequest request) {
        return visitor(peerOf(request), request.headers(), request.authority(), request.isSSL());
    }

    /** For an HTTP/1 request of which only the head is at hand. It does not know of this server's own TLS. */
    Visitor visitor(String peer, MultiMap headers) {
        return visitor(
                peer, headers, HostAndPort.parseAuthority(requireNonNullElse(headers.get("Host"), ""), -1), false);
    }

    private Visitor visitor(String peer, MultiMap headers, @Nullable HostAndPort authority, boolean secure) {
        boolean forwarded = adapted || isTrusted(peer);
        HostAndPort asked = Optional.of(headers)
                .filter(it -> forwarded && setHost)
                .flatMap(it -> last(it, "X-Forwarded-Host"))
                .map(text -> HostAndPort.parseAuthority(text, -1))
                .or(() -> Optional.ofNullable(authority))
                .orElseGet(() -> HostAndPort.create("", -1));
        String host = asked.host().toLowerCase(Locale.ROOT);
        return new Visitor(
                forwarded ? client(headers, peer) : peer,
                forwarded
                        ? last(headers, "X-Forwarded-Proto")
                                        .filter("https"::equalsIgnoreCase)
                                        .isPresent()
                                || secure
                        : secure,
                host.endsWith(".") ? host.substring(0, host.length() - 1) : host,
                asked.port());
    }

    /** Each proxy adds its peer at the end. All before the last stranger is that stranger's own claim. */
    private String client(MultiMap headers, String peer) {
        List<String> hops = values(headers, "X-Forwarded-For");
        String client = peer;
        for (int i = hops.size() - 1; i >= 0 && (i == hops.size() - 1 || isTrusted(client)); i--) {
            client = hops.get(i).replaceFirst("^([0-9.]+):[0-9]+$", "$1");
        }
        return client;
    }

    private boolean isTrusted(String address) {
        InetAddress parsed = trusted.isEmpty() ? null : NetUtil.createInetAddressFromIpAddressString(address);
        return parsed != null && trusted.stream().anyMatch(rule -> rule.matches(new InetSocketAddress(parsed, 0)));
    }

    private static String peerOf(HttpServerRequest request) {
        return Optional.ofNullable(request.remoteAddress())
                .map(SocketAddress::host)
                .orElse("");
    }

    private static Optional<String> last(MultiMap headers, String header) {
        return values(headers, header).stream().reduce((earlier, later) -> later);
    }

    private static List<String> values(MultiMap headers, String header) {
        return headers.getAll(header).stream()
                .flatMap(value -> Stream.of(value.split(",")))
                .map(String::strip)
                .filter(value -> !value.isEmpty())
                .toList();
    }
}
