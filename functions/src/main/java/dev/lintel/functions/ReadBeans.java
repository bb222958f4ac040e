package dev.lintel.functions;

import static java.util.Objects.requireNonNull;

import dev.lintel.functions.api.ProofRoute;
import dev.lintel.functions.cache.BodyLimits;
import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.cache.DerivedPages;
import dev.lintel.functions.cache.Fills;
import dev.lintel.functions.cache.LargeFiles;
import dev.lintel.functions.cache.MemoryTier;
import dev.lintel.functions.cache.PageCache;
import dev.lintel.functions.cache.PageKeeper;
import dev.lintel.functions.cache.PointCache;
import dev.lintel.functions.cache.Segments;
import dev.lintel.functions.cache.StateTies;
import dev.lintel.functions.relay.RelayNodes;
import dev.lintel.functions.site.Trust;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.near.NearNode;
import dev.lintel.protocols.near.Network;
import dev.lintel.protocols.outbound.OutboundClient;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.verify.Prover;
import dev.lintel.protocols.verify.VerifiedNode;
import dev.lintel.service.wiring.Readers;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.settings.Web4Settings;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.HeadNews;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.follow.RequestedChains;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import io.vertx.core.Vertx;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import org.jboss.logging.Logger;

/** Puts the read path together from the settings. */
@Singleton
class ReadBeans {
    private static final Duration WARM_UP = Duration.ofSeconds(3);

    private final Settings settings;
    private final ChainSettings chainSettings;
    private final Map<ChainId, RpcNode> nodes;
    private final Map<Network, NearNode> near;
    private final Chains chains;
    private final Map<ChainId, Prover> provers;

    /** Present if reads are verified. */
    private final Optional<Chains> verified;

    ReadBeans(Settings settings, ChainSettings chainSettings, Vertx vertx, MeterRegistry registry) {
        this.settings = settings;
        this.chainSettings = chainSettings;
        RpcPool pool = RpcReporter.pool("reads", vertx, settings, registry);
        this.nodes = pool.nodes(chainSettings.endpoints());
        this.near = pool.nearNodes(Web4Settings.endpoints(settings));
        this.chains = new Chains(nodes);
        this.provers = pool.provers(nodes, chainSettings.anchors());
        this.verified =
                settings.verify() ? Optional.of(new Chains(VerifiedNode.all(provers, chains))) : Optional.empty();
        verified.flatMap(any -> chainSettings.selfAnchored()).ifPresent(Logger.getLogger("dev.lintel.verify")::warn);
    }

    /** Spares the first reader of a named chain the questions that every endpoint is asked once. No answer waits on it. */
    void warmUp(@Observes StartupEvent event) {
        chainSettings
                .named()
                .forEach(chain -> requireNonNull(nodes.get(chain))
                        .check(WARM_UP)
                        .subscribe()
                        .with(loggedAlready -> {}));
    }

    @Produces
    @Singleton
    Chains chains() {
        return chains;
    }

    @Produces
    @Singleton
    RelayNodes nodes() {
        return new RelayNodes(nodes);
    }

    @Produces
    @Singleton
    OutboundClient outbound(Vertx vertx) {
        return Readers.outbound(vertx, settings);
    }

    @Produces
    @Singleton
    EspRegistries registries() {
        return new EspRegistries(chains, chainSettings.esp());
    }

    @Produces
    @Singleton
    ReadContext context(OutboundClient outbound) {
        return Readers.context(settings, chainSettings, chains, near, outbound);
    }

    @Produces
    @Singleton
    SiteReaders readers(ReadContext context) {
        return new SiteReaders(context);
    }

    @Produces
    @Singleton
    Trust trust(ReadContext context, SiteReaders plain) {
        return new Trust(plain, verified.map(context::on).map(SiteReaders::new), settings.verifiedOnly());
    }

    @Produces
    @Singleton
    ProofRoute.Provers provers() {
        return new ProofRoute.Provers(provers);
    }

    @Produces
    @Singleton
    BodyLimits limits() {
        return new BodyLimits(
                settings.cache().maxBody().asLongValue(),
                settings.limits().response().asLongValue());
    }

    @Produces
    @Singleton
    ChainViews views(PageStore store, RequestedChains requestedChains, InstantSource clock, HeadNews news) {
        return new ChainViews(store, requestedChains, clock, news);
    }

    @Produces
    @Singleton
    MemoryTier memory() {
        return new MemoryTier(settings.cache().memory().asLongValue());
    }

    @Produces
    @Singleton
    PointCache points(PageStore store, MemoryTier memory) {
        return new PointCache(store, memory);
    }

    @Produces
    @Singleton
    DerivedPages derived(PageStore store, MemoryTier memory, Freshness freshness) {
        return new DerivedPages(store, memory, freshness);
    }

    @Produces
    @Singleton
    LargeFiles largeFiles(PageCache cache, PageStore store, MemoryTier memory) {
        return new LargeFiles(
                cache, new Segments(store, memory, settings.cache().maxFile().asLongValue()));
    }

    @Produces
    @Singleton
    StateTies ties(SharedFingerprints.Factory fingerprints) {
        return new StateTies(
                source -> (source.isVerified() ? verified.orElseThrow() : chains)
                        .node(source.id().chain()),
                fingerprints,
                Threads.ANALYSIS);
    }

    @Produces
    @Singleton
    PageKeeper keeper(PageStore store, AuditStore audits, MemoryTier memory, StateTies ties, Freshness freshness) {
        return new PageKeeper(store, audits, memory, ties, freshness);
    }

    @Produces
    @Singleton
    PageCache cache(
            ChainViews views,
            MemoryTier memory,
            PageKeeper keeper,
            StateTies ties,
            Freshness freshness,
            BodyLimits limits,
            InstantSource clock) {
        return new PageCache(
                views, memory, new Fills(verified.orElse(chains), keeper, freshness, limits, clock), ties, freshness);
    }
}
