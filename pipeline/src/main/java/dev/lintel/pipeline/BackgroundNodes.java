package dev.lintel.pipeline;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The nodes of the ledger and of confirmations. They have a pool of their own, so that history cannot starve the follower. */
@Singleton
public class BackgroundNodes {
    private final Map<ChainId, RpcNode> nodes;

    BackgroundNodes(Vertx vertx, Settings settings, ChainSettings chains, MeterRegistry registry) {
        nodes = RpcReporter.pool("ledger", vertx, settings, registry).nodes(chains.followEndpoints());
    }

    public Optional<RpcNode> of(ChainId chain) {
        return Optional.ofNullable(nodes.get(chain));
    }

    public Set<ChainId> chains() {
        return nodes.keySet();
    }
}
