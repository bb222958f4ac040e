package dev.lintel.service.wiring;

import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Limits;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import io.vertx.core.Vertx;
import java.util.Locale;
import java.util.Map;

/** Builds what reads sites, from the settings. */
public final class Readers {
    private Readers() {}

    public static OutboundClient outbound(Vertx vertx, Settings settings) {
        return new OutboundClient(
                vertx,
                NetworkSettings.outboundTargets(settings),
                settings.limits().outboundBody().asLongValue(),
                settings.limits().rpcTimeout());
    }

    public static ReadContext context(
            Settings settings,
            ChainSettings chainSettings,
            Chains chains,
            Map<Network, NearNode> near,
            OutboundClient outbound) {
        Names names = new Names(
                chains, chainSettings.registries(), outbound, settings.cache().nameAge());
        return new ReadContext(
                chains,
                near,
                names,
                Limits.read(settings),
                settings.cache().modeAge(),
                outbound,
                NetworkSettings.gateways(settings, StorageGateways.FOR_WEB4),
                settings.domain().toLowerCase(Locale.ROOT),
                settings.limits().preloads());
    }
}
