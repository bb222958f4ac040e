package dev.lintel.settings.load;

import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Limits;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import dev.lintel.settings.Web4Settings;
import java.util.Map;

/**
 * The settings of one run.
 *
 * @param properties what came from options and from the file, which Quarkus would not find by itself
 */
public record Launch(Settings settings, ChainSettings chains, Map<String, String> properties) {
    /** The gateway's origin, with a prefix before the domain. */
    public String origin(String subdomain) {
        return "http://" + subdomain + settings.domain() + ":" + settings.port();
    }

    /** Reads straight from the chains, with no gateway. */
    public LintelClient client() {
        LintelClient.Builder builder = LintelClient.builder()
                .registries(chains.registries())
                .limits(Limits.read(settings))
                .rpcLimits(Limits.rpc(settings))
                .outboundBytes(settings.limits().outboundBody().asLongValue())
                .preloads(settings.limits().preloads())
                .allowPrivateTargets(settings.allowPrivateTargets());
        chains.endpoints().forEach((chain, urls) -> urls.forEach(endpoint -> builder.rpc(chain, endpoint)));
        Web4Settings.endpoints(settings)
                .forEach((network, urls) -> urls.forEach(endpoint -> builder.near(network, endpoint)));
        return builder.gateways(NetworkSettings.gateways(settings, StorageGateways.FOR_WEB4))
                .build();
    }
}
