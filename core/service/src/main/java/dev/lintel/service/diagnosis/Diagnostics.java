package dev.lintel.service.diagnosis;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.rpc.EndpointFacts;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.service.polling.PollSchedule;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Examines the endpoints that the settings give. */
public final class Diagnostics {
    private final Settings settings;
    private final Map<ChainId, RpcNode> reads;
    private final Map<ChainId, RpcNode> follower;

    /** {@code pool} must serve nothing else. */
    public Diagnostics(Settings settings, ChainSettings chains, RpcPool pool) {
        this.settings = settings;
        this.reads = pool.nodes(chains.endpoints());
        Map<ChainId, List<EndpointUrl>> own = new HashMap<>(chains.followEndpoints());
        own.entrySet().removeAll(chains.endpoints().entrySet());
        this.follower = pool.nodes(own);
    }

    public Uni<ChainDiagnosis> of(ChainId chain) {
        return Uni.combine()
                .all()
                .unis(examine(reads, chain), examine(follower, chain))
                .with((read, followed) -> ChainDiagnosis.of(read, followed, () -> PollSchedule.of(settings)));
    }

    private static Uni<List<EndpointFacts>> examine(Map<ChainId, RpcNode> nodes, ChainId chain) {
        return Optional.ofNullable(nodes.get(chain))
                .map(RpcNode::examine)
                .orElse(Uni.createFrom().item(List.of()));
    }
}
