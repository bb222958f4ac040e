package dev.lintel.protocols.client;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.outbound.PublicAddresses;
import dev.lintel.protocols.outbound.StorageGateways;
import dev.lintel.protocols.resource.BodyStream;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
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
import dev.lintel.protocols.verify.BundleProver;
import dev.lintel.protocols.verify.ProofBundle;
import dev.lintel.protocols.verify.VerifiedNode;
import dev.lintel.protocols.verify.VerifiedSource;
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
import java.util.Optional;

/** Reads {@code web3://}, {@code wttp://} and {@code web4://} URLs at each chain's latest block. It is safe to share between threads. */
public final class LintelClient implements AutoCloseable {
    private static final Duration KEEP_ANSWERS = Duration.ofSeconds(30);

    /** So much of a body is verified before its response says that it is. A later chunk that cannot be fails the body. */
    private static final int VERIFIED_AHEAD = 4 << 20;

    private final Vertx vertx;
    private final Map<ChainId, RpcNode> nodes;
    private final Chains chains;
    private final SiteReaders readers;
    private final ReadContext context;
    private final Optional<ReadContext> verified;
    private final Optional<SiteReaders> verifiedReaders;
    private final boolean verifiedOnly;

    private LintelClient(Builder builder) {
        vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(1)
                .setUseDaemonThread(true)
                .setFileSystemOptions(
                        new FileSystemOptions().setFileCachingEnabled(false).setClassPathResolvingEnabled(false)));
        RpcPool pool = new RpcPool(vertx, builder.rpcLimits, RpcListener.NONE);
        nodes = pool.nodes(builder.endpoints.isEmpty() ? RpcPool.bundledEndpoints() : builder.endpoints);
        chains = new Chains(nodes);
        OutboundClient outbound = new OutboundClient(
                vertx,
                builder.allowPrivateTargets ? any -> true : PublicAddresses::contains,
                builder.outboundBytes,
                builder.rpcLimits.timeout());
        context = new ReadContext(
                chains,
                pool.nearNodes(builder.near.isEmpty() ? RpcPool.bundledNearEndpoints() : builder.near),
                new Names(chains, builder.registries, outbound, KEEP_ANSWERS),
                builder.limits,
                KEEP_ANSWERS,
                outbound,
                builder.gateways,
                "localhost",
                builder.preloads);
        readers = new SiteReaders(context);
        verified = builder.verify
                ? Optional.of(context.on(new Chains(VerifiedNode.all(pool.provers(nodes, builder.anchors), chains))))
                : Optional.empty();
        verifiedReaders = verified.map(SiteReaders::new);
        verifiedOnly = builder.verifiedOnly;
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Reads a URL. A status that the site chose, such as 404, is a response; any other failure is a {@code LintelException}. */
    public SiteResponse get(String url) {
        UrlParts parts = readers.split(url);
        if (verified.isEmpty()) {
            return getUnverified(readers.of(parts.scheme()), parts, Optional.empty());
        }
        try {
            return getVerified(
                    verifiedReaders.orElseThrow().of(parts.scheme()),
                    parts,
                    verified.get().chains());
        } catch (LintelException failure) {
            if (verifiedOnly || !Verdict.UNVERIFIABLE.test(failure)) {
                throw failure;
            }
            return getUnverified(readers.of(parts.scheme()), parts, Optional.of(Verdict.no(failure)));
        }
    }

    /**
     * Works a page out from its proof, and contacts nothing. A name service's registry that this client knows on the proof's chain
     * is used in place of the one that the proof names.
     *
     * @param blockHash from a source that you trust
     */
    public SiteResponse check(ProofBundle proof, Bytes blockHash) {
        ChainId chain = proof.chainId();
        Chains proven = new Chains(
                Map.of(chain, new VerifiedNode(chain, new BundleProver(proof, blockHash), Optional.empty())));
        Registries known = context.names().registries();
        Registries named = new Registries(
                proof.ens() == null ? Map.of() : Map.of(chain, proof.ens()),
                proof.w3ns() == null ? Map.of() : Map.of(chain, proof.w3ns()));
        UrlParts parts = readers.split(proof.url());
        return getVerified(
                new SiteReaders(context.on(proven, named.with(known.ens(), known.w3ns()))).of(parts.scheme()),
                parts,
                proven);
    }

    private <U, S extends Source> SiteResponse getUnverified(
            SiteReader<U, S> reader, UrlParts url, Optional<String> verdict) {
        S source = locate(reader, url);
        return responseOf(
                reader, source, source.read(Snapshot.latest(chains)).await().indefinitely(), verdict);
    }

    private <U, S extends Source> SiteResponse getVerified(SiteReader<U, S> reader, UrlParts url, Chains proven) {
        Source source = new VerifiedSource(locate(reader, url));
        Resource resource = source.read(Snapshot.latest(proven)).await().indefinitely();
        Chunk last = resource.first();
        List<Bytes> start = new ArrayList<>(List.of(last.bytes()));
        for (long size = last.bytes().size();
                size < VERIFIED_AHEAD && last.next().isPresent();
                size += last.bytes().size()) {
            last = last.next().get().await().indefinitely();
            start.add(last.bytes());
        }
        return responseOf(
                reader,
                source,
                resource.withFirst(new Chunk(Bytes.concat(start), last.reuse(), last.next())),
                Optional.of(Verdict.PROOF));
    }

    private SiteResponse responseOf(
            SiteReader<?, ?> reader, Source source, Resource resource, Optional<String> verdict) {
        SiteReader.Body stored = reader.bodyOf(resource);
        Multi<Bytes> body = ContentCoding.of(stored.headers())
                .map(coding -> coding.decode(stored.bytes(), context.limits().responseBytes()))
                .orElse(stored.bytes());
        Headers headers = stored.headers().without("Content-Encoding").without(Verdict.HEADER);
        return new SiteResponse(
                Source.Identity.of(source.id()),
                resource.blockNumber(),
                resource.status(),
                verdict.map(it -> headers.with(Verdict.HEADER, it)).orElse(headers),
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
        private final Map<ChainId, List<EndpointUrl>> anchors = new LinkedHashMap<>();
        private boolean verify;
        private boolean verifiedOnly;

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

        /** Makes {@link LintelClient#get} prove what it reads, and say in a {@code Web3-Verified} header whether it could. */
        public Builder verify(boolean value) {
            verify = value;
            return this;
        }

        /** With {@link #verify}, a page that cannot be verified is then a failure. */
        public Builder verifiedOnly(boolean value) {
            verifiedOnly = value;
            return this;
        }

        /** Adds an endpoint whose block hashes count. Most of a chain's must agree. With none, its node is its own anchor. */
        public Builder anchor(long chain, String url) {
            return anchor(ChainId.of(chain), EndpointUrl.parse(url));
        }

        public Builder anchor(ChainId chain, EndpointUrl url) {
            anchors.computeIfAbsent(chain, key -> new ArrayList<>()).add(url);
            return this;
        }

        public LintelClient build() {
            if (!verify && (verifiedOnly || !anchors.isEmpty())) {
                throw new IllegalStateException("anchors and verifiedOnly need verify(true)");
            }
            return new LintelClient(this);
        }
    }
}
