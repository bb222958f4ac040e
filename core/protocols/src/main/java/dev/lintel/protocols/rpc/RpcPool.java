package dev.lintel.protocols.rpc;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.chain.StateReader;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.verify.Anchor;
import dev.lintel.protocols.verify.Anchors;
import dev.lintel.protocols.verify.FetchingProver;
import dev.lintel.protocols.verify.Prover;
import dev.lintel.protocols.verify.Workspace;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.WebSocketClient;
import io.vertx.core.http.WebSocketClientOptions;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes nodes that share one set of connections. Nodes of different pools share nothing, so one cannot starve another. */
public final class RpcPool {
    /** A contract returns at most 4 MiB, and the node writes each byte as a JSON number. */
    private static final int LARGEST_NEAR_REPLY = 17 << 20;

    private final HttpClient http;
    private final WebSocketClient webSockets;
    private final RpcLimits limits;
    private final RpcListener listener;
    private final FairShare replies;
    private final int largestReply;

    public RpcPool(Vertx vertx, RpcLimits limits, RpcListener listener) {
        // Each endpoint's gate is the cap. The pool is for a host, which can serve many chains, and must not be a
        // second one.
        this.http = vertx.createHttpClient(
                new HttpClientOptions().setKeepAliveTimeout(30),
                new PoolOptions().setHttp1MaxSize(limits.concurrency() * 32));
        this.webSockets = vertx.createWebSocketClient(new WebSocketClientOptions()
                .setMaxFrameSize(limits.maxReplyBytes())
                .setMaxMessageSize(limits.maxReplyBytes()));
        this.limits = limits;
        this.listener = listener;
        // Room for the largest reply within one party's share, if the heap could hold that. If not, the largest is
        // smaller.
        long room =
                Math.min(3L * limits.maxReplyBytes() / 2, Runtime.getRuntime().maxMemory() / 6);
        this.replies = new FairShare(room);
        this.largestReply = (int) Math.min(limits.maxReplyBytes(), (2 * room + 2) / 3);
    }

    /** The public endpoints of the bundled chains. */
    public static Map<ChainId, List<EndpointUrl>> bundledEndpoints() {
        return KnownChain.ALL.stream()
                .filter(chain -> !chain.endpoints().isEmpty())
                .collect(Collectors.toMap(
                        KnownChain::id,
                        chain -> chain.endpoints().stream()
                                .map(EndpointUrl::parse)
                                .toList()));
    }

    /** A node for each chain, with its endpoints in order of preference. Nothing is contacted until a node is used. */
    public Map<ChainId, RpcNode> nodes(Map<ChainId, List<EndpointUrl>> endpoints) {
        Map<ChainId, RpcNode> nodes = new LinkedHashMap<>();
        endpoints.forEach(
                (chain, urls) -> nodes.put(chain, new RpcNode(failover(Dialect.ethereum(chain), urls, largestReply))));
        return nodes;
    }

    /** The anchors of one chain. Each endpoint has one vote. */
    public Anchors anchors(ChainId chain, List<EndpointUrl> urls) {
        return new Anchors(
                chain,
                IntStream.range(0, urls.size())
                        .mapToObj(i -> endpoint(Dialect.ethereum(chain), i + 1, urls.get(i), largestReply))
                        .<Anchor>map(endpoint ->
                                new RpcProofs(new Failover(List.of(endpoint), limits.timeout()), StateReader.NONE))
                        .toList());
    }

    /** A prover for each node. One whose chain has no anchors is its own. */
    public Map<ChainId, Prover> provers(Map<ChainId, RpcNode> nodes, Map<ChainId, List<EndpointUrl>> anchors) {
        Workspace workspace = new Workspace();
        Map<ChainId, Prover> provers = new LinkedHashMap<>();
        nodes.forEach((chain, node) -> provers.put(
                chain,
                new FetchingProver(
                        anchors.containsKey(chain)
                                ? anchors(chain, anchors.get(chain))
                                : new Anchors(chain, List.of(node.proofs())),
                        node.proofs(),
                        workspace)));
        return provers;
    }

    public static Map<Network, List<EndpointUrl>> bundledNearEndpoints() {
        return Stream.of(Network.values())
                .collect(Collectors.toMap(
                        network -> network,
                        network -> network.publicEndpoints().stream()
                                .map(EndpointUrl::parse)
                                .toList()));
    }

    public Map<Network, NearNode> nearNodes(Map<Network, List<EndpointUrl>> endpoints) {
        Map<Network, NearNode> nodes = new EnumMap<>(Network.class);
        endpoints.forEach((network, urls) -> nodes.put(
                network,
                new NearRpcNode(failover(Dialect.near(network), urls, Math.min(largestReply, LARGEST_NEAR_REPLY)))));
        return nodes;
    }

    private Failover failover(Dialect dialect, List<EndpointUrl> urls, int maxReplyBytes) {
        return new Failover(
                IntStream.range(0, urls.size())
                        .mapToObj(i -> endpoint(dialect, i + 1, urls.get(i), maxReplyBytes))
                        .toList(),
                limits.timeout());
    }

    private Endpoint endpoint(Dialect dialect, int position, EndpointUrl url, int maxReplyBytes) {
        EndpointEvents events = new EndpointEvents(listener, dialect, position + " (" + url + ")");
        EndpointHealth health = new EndpointHealth(InstantSource.system());
        Transport transport = url.isWebSocket()
                ? new WebSocketTransport(webSockets, url, limits.timeout())
                : new HttpTransport(dialect, http, url, maxReplyBytes, replies);
        return new Endpoint(events, new Channel(transport, url, new Throttle(limits, health, events), events), health);
    }
}
