package dev.lintel.standalone.cli;

import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Limits;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import dev.lintel.settings.Web4Settings;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import java.util.function.Consumer;

/** Builds the client of the commands that read straight from the chains, with no gateway. */
final class DirectClient {
    private DirectClient() {}

    /** Runs a command with a client, and puts its failure into one sentence. */
    static void run(Launch launch, Consumer<LintelClient> command) {
        try (LintelClient client = of(launch)) {
            command.accept(client);
        } catch (LintelException failure) {
            throw new Refusal(failure.detail());
        }
    }

    static LintelClient of(Launch launch) {
        Settings settings = launch.settings();
        ChainSettings chains = launch.chains();
        LintelClient.Builder builder = LintelClient.builder()
                .registries(chains.registries())
                .limits(Limits.read(settings))
                .rpcLimits(Limits.rpc(settings))
                .outboundBytes(settings.limits().outboundBody().asLongValue())
                .preloads(settings.limits().preloads())
                .allowPrivateTargets(settings.allowPrivateTargets())
                .verify(settings.verify())
                .verifiedOnly(settings.verifiedOnly());
        chains.anchors().forEach((chain, urls) -> urls.forEach(anchor -> builder.anchor(chain, anchor)));
        chains.endpoints().forEach((chain, urls) -> urls.forEach(endpoint -> builder.rpc(chain, endpoint)));
        Web4Settings.endpoints(settings)
                .forEach((network, urls) -> urls.forEach(endpoint -> builder.near(network, endpoint)));
        return builder.gateways(NetworkSettings.gateways(settings, StorageGateways.FOR_WEB4))
                .build();
    }
}
