package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.ReadLimits;
import java.time.Duration;
import java.util.Map;

/**
 * What every protocol may read with.
 *
 * @param keepFindingsFor for how long what was learned about a site, such as its resolve mode, may be relied on
 * @param domain the gateway's, so that a site's URLs on it are read with no request
 * @param preloads the most URLs that a site may ask for at once
 */
public record ReadContext(
        Chains chains,
        Map<Network, NearNode> near,
        Names names,
        ReadLimits limits,
        Duration keepFindingsFor,
        OutboundClient outbound,
        StorageGateways gateways,
        String domain,
        int preloads) {

    /** The same on other nodes. */
    public ReadContext on(Chains others) {
        return on(others, names.registries());
    }

    public ReadContext on(Chains others, Registries registries) {
        return new ReadContext(
                others,
                near,
                names.on(others, registries),
                limits,
                keepFindingsFor,
                outbound,
                gateways,
                domain,
                preloads);
    }
}
