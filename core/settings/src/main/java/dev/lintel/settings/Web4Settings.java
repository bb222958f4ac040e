package dev.lintel.settings;

import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcPool;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The settings for NEAR, parsed. A wrong one throws {@link IllegalArgumentException} with a sentence. */
public final class Web4Settings {
    private Web4Settings() {}

    public static Map<Network, List<EndpointUrl>> endpoints(Settings settings) {
        Map<Network, List<EndpointUrl>> endpoints = new EnumMap<>(Network.class);
        for (String pair : settings.near().orElse(List.of())) {
            String[] parts = pair.split("=", 2);
            Network network = Network.named(parts[0].strip())
                    .filter(it -> parts.length == 2 && parts[1].strip().startsWith("http"))
                    .orElseThrow(() -> new IllegalArgumentException(
                            "--near takes NETWORK=URL, where NETWORK is mainnet or testnet and URL is http or https."));
            endpoints.computeIfAbsent(network, key -> new ArrayList<>()).add(EndpointUrl.parse(parts[1].strip()));
        }
        return endpoints.isEmpty() ? RpcPool.bundledNearEndpoints() : endpoints;
    }
}
