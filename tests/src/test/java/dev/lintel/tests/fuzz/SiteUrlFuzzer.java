package dev.lintel.tests.fuzz;

import dev.lintel.functions.site.SiteAddress;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.web3url.Web3Source;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
                read(UrlParts.parse(target, ReadLimits.DEFAULT.urlLength()), chains);
                return;
            }
            UrlParts.requireLength(target, ReadLimits.DEFAULT.urlLength());
            SiteAddress.of(host, target, new GatewayForms.Naming(DOMAIN, chains::named, Optional.of("1")))
                    .ifPresent(address -> read(address.url(), chains));
        });
    }

    /** There is no outbound client, so nothing can be fetched. */
    private static void read(UrlParts url, Chains chains) {
        Names names = new Names(chains, Registries.BUNDLED, null, Duration.ZERO);
        Map<Network, NearNode> near = Stream.of(Network.values())
                .collect(Collectors.toMap(network -> network, network -> (NearNode) Proxy.newProxyInstance(
                        NearNode.class.getClassLoader(), new Class<?>[] {NearNode.class}, (node, method, arguments) -> {
                            throw new AssertionError("NEAR is not asked");
                        })));
        read(
                new SiteReaders(new ReadContext(
                                chains,
                                near,
                                names,
                                ReadLimits.DEFAULT,
                                Duration.ZERO,
                                null,
                                StorageGateways.FOR_WEB4,
                                DOMAIN,
                                1))
                        .of(url.scheme()),
                url,
                Snapshot.latest(chains));
    }

    private static <U, S extends Source> void read(SiteReader<U, S> reader, UrlParts url, Snapshot snapshot) {
        S source = reader.locate(reader.urlOf(url), () -> {}).await().indefinitely();
        source.path();
        reader.inspect(source, snapshot).await().indefinitely();
        if (source instanceof Web3Source) {
            source.read(snapshot)
                    .chain(page -> page.body().collect().asList())
                    .await()
                    .indefinitely();
        }
    }
}
