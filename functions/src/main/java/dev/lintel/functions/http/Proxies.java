package dev.lintel.functions.http;

import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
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
        String peer = peerOf(request);
        boolean forwarded = adapted || isTrusted(peer);
        HostAndPort asked = Optional.of(request)
                .filter(it -> forwarded && setHost)
                .flatMap(it -> last(it, "X-Forwarded-Host"))
                .map(text -> HostAndPort.parseAuthority(text, -1))
                .or(() -> Optional.ofNullable(request.authority()))
                .orElseGet(() -> HostAndPort.create("", -1));
        String host = asked.host().toLowerCase(Locale.ROOT);
        return new Visitor(
                forwarded ? client(request, peer) : peer,
                forwarded
                        ? last(request, "X-Forwarded-Proto")
                                        .filter("https"::equalsIgnoreCase)
                                        .isPresent()
                                || request.isSSL()
                        : request.isSSL(),
                host.endsWith(".") ? host.substring(0, host.length() - 1) : host,
                asked.port());
    }

    /** Each proxy adds its peer at the end. All before the last stranger is that stranger's own claim. */
    private String client(HttpServerRequest request, String peer) {
        List<String> hops = values(request, "X-Forwarded-For");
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

    private static Optional<String> last(HttpServerRequest request, String header) {
        return values(request, header).stream().reduce((earlier, later) -> later);
    }

    private static List<String> values(HttpServerRequest request, String header) {
        return request.headers().getAll(header).stream()
                .flatMap(value -> Stream.of(value.split(",")))
                .map(String::strip)
                .filter(value -> !value.isEmpty())
                .toList();
    }
}
