package dev.lintel.protocols.client;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.PublicAddresses;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.BodyStream;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcLimits;
import dev.lintel.protocols.rpc.RpcListener;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteReader;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.protocols.web3url.Web3Source;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.protocols.wttp.WttpSource;
import io.smallrye.mutiny.Multi;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads {@code web3://}, {@code wttp://} and {@code web4://} URLs at each chain's latest block. It is safe to share between threads. */
public final class LintelClient implements AutoCloseable {
    private static final Duration KEEP_ANSWERS = Duration.ofSeconds(30);

    private final Vertx vertx;
    private final Map<ChainId, RpcNode> nodes;
    private final Chains chains;
    private final SiteReaders readers;
    private final ReadLimits limits;

    private LintelClient(Builder builder) {
        vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setUseDaemonThread(true)
                .setFileSystemOptions(
                        new FileSystemOptions().setFileCachingEnabled(false).setClassPathResolvingEnabled(false)));
        limits = builder.limits;
        RpcPool pool = new RpcPool(vertx, builder.rpcLimits, RpcListener.NONE);
        nodes = pool.nodes(builder.endpoints.isEmpty() ? RpcPool.bundledEndpoints() : builder.endpoints);
        chains = new Chains(nodes);
        OutboundClient outbound = new OutboundClient(
                vertx,
                builder.allowPrivateTargets ? any -> true : PublicAddresses::contains,
                builder.outboundBytes,
                builder.rpcLimits.timeout());
        readers = new SiteReaders(new ReadContext(
                chains,
                pool.nearNodes(builder.near.isEmpty() ? RpcPool.bundledNearEndpoints() : builder.near),
                new Names(chains, builder.registries, outbound, KEEP_ANSWERS),
                limits,
                KEEP_ANSWERS,
                outbound,
                builder.gateways,
                "localhost",
                builder.preloads));
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Reads a URL. A status that the site chose, such as 404, is a response; any other failure is a {@code LintelException}. */
    public SiteResponse get(String url) {
        UrlParts parts = readers.split(url);
        return get(readers.of(parts.scheme()), parts);
    }

    private <U, S extends Source> SiteResponse get(SiteReader<U, S> reader, UrlParts url) {
        S source = locate(reader, url);
        Resource resource = source.read(Snapshot.latest(chains)).await().indefinitely();
        SiteReader.Body stored = reader.bodyOf(resource);
        Multi<Bytes> body = ContentCoding.of(stored.headers())
                .map(coding -> coding.decode(stored.bytes(), limits.responseBytes()))
                .orElse(stored.bytes());
        return new SiteResponse(
                Source.Identity.of(source.id()),
                resource.blockNumber(),
                resource.status(),
                stored.headers().without("Content-Encoding"),
                new BodyStream(body));
    }

    private static <U, S extends Source> S locate(SiteReader<U, S> reader, UrlParts url) {
        return reader.locate(reader.urlOf(url), () -> {}).await().indefinitely();
    }

    /** Finds the contract that a web3:// URL names. */
    public Web3Source locate(String url) {
        return locate(readers.of(Web3Protocol.class), readers.split(url));
    }

    /** Finds the site and the path that a wttp:// URL names. */
    public WttpSource locateWttp(String url) {
        return locate(readers.of(WttpProtocol.class), readers.split(url));
    }

    /** A chain's node, which is what planning a write begins with. */
    public RpcNode node(ChainId chain) {
        return requireNonNull(nodes.get(chains.require(chain)));
    }

    /** Works out the call that a web3:// URL stands for, without making it. */
    public Web3Source.Resolution resolve(String url) {
        return locate(url).resolve(Snapshot.latest(chains)).await().indefinitely();
    }

    @Override
    public void close() {
        vertx.close().toCompletionStage().toCompletableFuture().join();
    }

    public static final class Builder {
        private final Map<ChainId, List<EndpointUrl>> endpoints = new LinkedHashMap<>();
        private final Map<Network, List<EndpointUrl>> near = new EnumMap<>(Network.class);
        private StorageGateways gateways = StorageGateways.FOR_WEB4;
        private Registries registries = Registries.BUNDLED;
        private ReadLimits limits = ReadLimits.DEFAULT;
        private RpcLimits rpcLimits = RpcLimits.DEFAULT;
        private long outboundBytes = 4 << 20;
        private int preloads = Web4Protocol.Fetching.DEFAULT_PRELOADS;
        private boolean allowPrivateTargets;

        private Builder() {}

        /** Adds an endpoint, after those that the chain already has. With none added, the bundled public ones are used. */
        public Builder rpc(long chain, String url) {
            return rpc(ChainId.of(chain), EndpointUrl.parse(url));
        }

        public Builder rpc(ChainId chain, EndpointUrl url) {
            endpoints.computeIfAbsent(chain, key -> new ArrayList<>()).add(url);
            return this;
        }

        /** The same for a NEAR network. */
        public Builder near(Network network, EndpointUrl url) {
            near.computeIfAbsent(network, key -> new ArrayList<>()).add(url);
            return this;
        }

        public Builder gateways(StorageGateways value) {
            gateways = value;
            return this;
        }

        public Builder registries(Registries value) {
            registries = value;
            return this;
        }

        public Builder limits(ReadLimits value) {
            limits = value;
            return this;
        }

        public Builder rpcLimits(RpcLimits value) {
            rpcLimits = value;
            return this;
        }

        /** The most bytes in a CCIP-Read reply, or in all the preloads of a web4 page. */
        public Builder outboundBytes(long value) {
            outboundBytes = value;
            return this;
        }

        /** The most URLs that a web4 page may preload in one round. */
        public Builder preloads(int value) {
            preloads = value;
            return this;
        }

        /** Lets URLs that a contract chose reach loopback and private addresses. For development. */
        public Builder allowPrivateTargets(boolean value) {
            allowPrivateTargets = value;
            return this;
        }

        public LintelClient build() {
            return new LintelClient(this);
        }
    }
}
