package dev.lintel.tests.fuzz;

import dev.lintel.functions.site.SiteAddress;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.client.Protocols;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.web3url.Web3Source;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.web4.Web4Source;
import dev.lintel.protocols.wttp.WttpSource;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * From a request to the calls that it stands for. The lines are the host, the target, the contract's resolve mode, its link
 * to the next chunk, and the {@code contentcontract} record of every name. A target with no host is a whole site URL.
 */
public final class SiteUrlFuzzer {
    private static final String DOMAIN = "gateway.test";
    private static final int LONGEST_HOST = 20 << 10;

    private SiteUrlFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        List<String> lines = Fuzzing.fields(Fuzzing.stretch(input, 1 << 20), 5).stream()
                .map(Bytes::text)
                .toList();
        String host = lines.get(0);
        String target = lines.get(1);
        if (host.length() > LONGEST_HOST) {
            // The HTTP server refuses headers of this size.
            return;
        }
        Node node = new ScriptedNode(lines.get(2), lines.get(3), lines.get(4));
        Chains chains = new Chains(Map.of(ChainId.MAINNET, node, ChainId.of(137), node, ChainId.of(3334), node));
        Fuzzing.mayRefuse(() -> {
            if (host.isEmpty()) {
                read(target, chains);
                return;
            }
            UrlParts.requireLength(target, ReadLimits.DEFAULT.urlLength());
            SiteAddress.of(host, target, new SiteAddress.Naming(DOMAIN, chains::named, Optional.of("1")))
                    .ifPresent(address -> read(address.url(), chains));
        });
    }

    /** There is no outbound client, so nothing can be fetched. */
    private static void read(String url, Chains chains) {
        Protocols protocols = Protocols.of(
                chains,
                new Names(chains, Registries.BUNDLED, null, Duration.ZERO),
                ReadLimits.DEFAULT,
                Duration.ZERO,
                new Web4Protocol(
                        Map.of(),
                        new Web4Protocol.Fetching(null, StorageGateways.FOR_WEB4, DOMAIN, 1),
                        ReadLimits.DEFAULT));
        switch (Protocols.schemeOf(url)) {
            case "wttp" -> {
                WttpSource source = protocols
                        .wttp()
                        .locate(protocols.wttp().parse(url), () -> {})
                        .await()
                        .indefinitely();
                source.path();
            }
            case "web4" -> {
                Web4Source source =
                        new Web4Source(protocols.web4(), protocols.web4().parse(url), Optional.empty());
                source.path();
                source.firstCall();
            }
            default -> {
                Web3Source source = protocols
                        .web3()
                        .locate(protocols.web3().parse(url))
                        .await()
                        .indefinitely();
                source.path();
                source.read(Snapshot.latest(chains))
                        .chain(page -> page.body().collect().asList())
                        .await()
                        .indefinitely();
            }
        }
    }
}
