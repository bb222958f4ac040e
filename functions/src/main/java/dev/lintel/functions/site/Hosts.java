package dev.lintel.functions.site;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.http.Visitor;
import dev.lintel.functions.links.GatewayLinks;
import dev.lintel.functions.links.GatewayView;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.settings.Settings;
import dev.lintel.settings.SiteSettings;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import io.vertx.core.dns.DnsClient;
import io.vertx.core.dns.DnsClientOptions;
import io.vertx.core.dns.DnsException;
import io.vertx.core.dns.DnsResponseCode;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Says which site a request is for: by its host under the domain, by a custom domain, or by its path. */
@Singleton
public class Hosts {
    private static final Duration KEEP_CNAMES = Duration.ofMinutes(1);
    private static final int DNS_PATIENCE_MILLIS = 2000;
    private static final Set<String> LOOPBACK = Set.of("localhost", "127.0.0.1", "[::1]");

    private final GatewayForms.Naming naming;
    private final Map<String, UrlParts> configured;
    private final boolean rewrites;
    private final boolean wildcardDns;
    private final List<ChainId> served;
    private final int maxUrlLength;
    private final Optional<Supplier<DnsClient>> dns;
    private final AsyncCache<String, Optional<String>> cnames = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(KEEP_CNAMES)
            .buildAsync();

    Hosts(Settings settings, Chains chains, Vertx vertx) {
        this.naming = new GatewayForms.Naming(
                settings.domain().toLowerCase(Locale.ROOT), chains::named, settings.defaultChain());
        this.configured = SiteSettings.customDomains(settings);
        this.maxUrlLength = settings.limits().urlLength();
        this.rewrites = settings.rewriteLinks();
        this.wildcardDns = settings.wildcardDns();
        this.served = chains.ids();
        DnsClientOptions options = new DnsClientOptions().setQueryTimeout(DNS_PATIENCE_MILLIS);
        settings.dnsServer()
                .map(server -> HostAndPort.parseAuthority(server, 53))
                .ifPresent(server -> options.setHost(server.host()).setPort(server.port()));
        this.dns = settings.cnames() ? Optional.of(() -> vertx.createDnsClient(options)) : Optional.empty();
    }

    /** Empty for a request that is the API's. {@code admit} runs if DNS has to be asked, and refuses that by throwing. */
    public Uni<Optional<SiteAddress>> find(String host, String target, Runnable admit) {
        UrlParts.requireLength(target, maxUrlLength);
        UrlParts site = configured.get(host);
        if (site != null) {
            return Uni.createFrom()
                    .item(Optional.of(new SiteAddress(site.withPath(UrlParts.target(target)), Optional.empty())));
        }
        Uni<Optional<String>> alias = mayBeAnAlias(host)
                ? SharedAnswers.get(cnames, host, () -> {
                    admit.run();
                    return cnameOf(host);
                })
                : Uni.createFrom().item(Optional.empty());
        return alias.map(name -> SiteAddress.of(name.orElse(host), target, naming));
    }

    /** Whether the host's site rests on DNS, which can change. */
    boolean mayBeAnAlias(String host) {
        return dns.isPresent()
                && !("." + host).endsWith("." + naming.domain())
                && !configured.containsKey(host)
                && host.matches("[a-z0-9_.-]{1,250}\\.[a-z][a-z0-9-]*");
    }

    /** A visitor who came by another name than the domain's may not be able to resolve that. */
    public GatewayLinks linksFromConsole(Visitor visitor) {
        return links(visitor, !visitor.host().equals(naming.domain()));
    }

    /** Empty where the operator or the client wants the chain's own bytes. */
    Optional<GatewayView> viewOf(Visitor visitor, SiteAddress address, HttpServerRequest request) {
        return rewrites && !RequestDirectives.wantsExactBytes(request.headers())
                ? Optional.of(new GatewayView(
                        links(visitor, address.prefix().isPresent()),
                        address.prefix().isPresent() ? visitor.authority() : naming.domain() + visitor.portSuffix(),
                        served,
                        offerOf(visitor, address)))
                : Optional.empty();
    }

    /** Browsers resolve every name under {@code localhost}, which is this gateway if the visitor is on its machine. */
    private Optional<GatewayView.HostOffer> offerOf(Visitor visitor, SiteAddress address) {
        if (address.prefix().isEmpty()
                || !(wildcardDns
                        || (("." + naming.domain()).endsWith(".localhost")
                                && (LOOPBACK.contains(visitor.host())
                                        || visitor.host().equals(naming.domain()))))) {
            return Optional.empty();
        }
        return links(visitor, false)
                .originOf(address.url())
                .map(origin ->
                        new GatewayView.HostOffer(origin, address.prefix().get().length()));
    }

    private GatewayLinks links(Visitor visitor, boolean byPath) {
        return new GatewayLinks(byPath ? "" : naming.domain() + visitor.portSuffix(), byPath);
    }

    /** A failure is not taken for "no record", or a site's domain would show the console. */
    private Uni<Optional<String>> cnameOf(String host) {
        DnsClient client = dns.orElseThrow().get();
        return Uni.createFrom()
                .completionStage(client.resolveCNAME(host)
                        .onComplete(done -> client.close())
                        .toCompletionStage())
                .map(names -> names.stream()
                        .map(name -> name.toLowerCase(Locale.ROOT).replaceFirst("\\.$", ""))
                        .filter(name -> name.endsWith("." + naming.domain()))
                        .findFirst())
                .onFailure(failure ->
                        failure instanceof DnsException refusal && refusal.code() == DnsResponseCode.NXDOMAIN)
                .recoverWithItem(Optional.empty())
                .onFailure()
                .transform(failure -> Problem.UNAVAILABLE.because(
                        "DNS did not say which site " + Text.quote(host) + " is.", Duration.ofSeconds(1)));
    }
}
