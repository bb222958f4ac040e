package dev.lintel.protocols.web4;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.site.SiteReader;
import io.smallrye.mutiny.Uni;
import java.util.Map;
import java.util.Optional;

/** Finds web4 apps. */
public final class Web4Protocol implements SiteReader<Web4Url, Web4Source> {
    /** This protocol's part of {@code /v1/inspect}. */
    public record Report(
            String network, String account, String mode, String function, String calldata, String decoding) {}

    /**
     * How URLs that a contract names are fetched.
     *
     * @param domain the gateway's, so that an app's URLs on it are read with no request
     * @param preloads the most URLs in one round
     */
    public record Fetching(OutboundClient outbound, StorageGateways gateways, String domain, int preloads) {
        public static final int DEFAULT_PRELOADS = 32;
    }

    /** For the bytes that all pages together may have preloaded. Each is held in several forms at once. */
    final FairShare room = new FairShare(Math.min(1 << 27, Runtime.getRuntime().maxMemory() / 32));

    final ReadLimits limits;
    final Fetching fetching;
    private final Map<Network, NearNode> nodes;

    public Web4Protocol(Map<Network, NearNode> nodes, Fetching fetching, ReadLimits limits) {
        this.nodes = nodes;
        this.fetching = fetching;
        this.limits = limits;
    }

    public Web4Url parse(String url) {
        return urlOf(UrlParts.parse(url, limits.urlLength()));
    }

    @Override
    public Web4Url urlOf(UrlParts parts) {
        return Web4Url.of(parts);
    }

    /** The page as it is for someone who has not logged in. */
    @Override
    public Uni<Web4Source> locate(Web4Url url, Runnable admit) {
        return Uni.createFrom().item(() -> locate(url, Optional.empty()));
    }

    @Override
    public Uni<Report> inspect(Web4Source source, Snapshot snapshot) {
        AccountId app = source.url().account();
        Map.Entry<String, Bytes> call = source.firstCall();
        return Uni.createFrom()
                .item(new Report(
                        app.network().word(),
                        app.text(),
                        "web4",
                        call.getKey(),
                        call.getValue().text(),
                        "JSON"));
    }

    /** {@code viewer} is who the page is made for. The contract is only told so: nothing proves it. */
    public Web4Source locate(Web4Url url, Optional<AccountId> viewer) {
        node(url.account().network());
        return new Web4Source(this, url, viewer);
    }

    public NearNode node(Network network) {
        return Optional.ofNullable(nodes.get(network))
                .orElseThrow(() -> Problem.UNKNOWN_CHAIN.because("No endpoint is configured for NEAR " + network.word()
                        + ". The operator can give one with --near."));
    }

    /** The account whose app a host is, as {@code blog.near} for {@code blog.near.example.com}. */
    public static Optional<String> accountAt(String host, String domain) {
        return Optional.of(host)
                .filter(it -> it.endsWith("." + domain))
                .map(it -> it.substring(0, it.length() - domain.length() - 1))
                .filter(Web4Forms::hasHost);
    }
}
