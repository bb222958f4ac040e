package dev.lintel.functions.console;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.cache.ChainViews;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.service.diagnosis.ChainDiagnosis;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.follow.RequestedChains;
import dev.lintel.store.redis.Scripts;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** {@code GET /v1/status}: how each chain is followed, and what this instance's cache has done. It makes no chain wanted. */
@Singleton
class StatusRoute implements ApiFeature {
    private static final Duration NODE_PATIENCE = Duration.ofSeconds(1);

    private final ChainSettings settings;
    private final List<Sample> samples;
    private final Chains chains;
    private final ChainViews views;
    private final Freshness freshness;
    private final MeterRegistry registry;
    private final FillLimiter limiter;
    private final RequestedChains requestedChains;
    private final Diagnoses diagnoses;
    private final Duration idle;

    /** However many consoles are open, a node is asked once a second. */
    private final AsyncCache<ChainId, Optional<Long>> nodeHeads =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofSeconds(1)).buildAsync();

    private record Status(CacheFigures cache, List<ChainStatus> chains, List<Sample> samples) {}

    private record CacheFigures(long responses, long hits, long rpcCalls, long rpcCallsSaved) {}

    private record Sample(String title, String url) {}

    private record ChainStatus(
            ChainId chainId,
            boolean trusted,
            boolean esp,
            @Nullable String name,
            boolean followed,
            @Nullable Long appliedHead,
            @Nullable Long leaseAgeMillis,
            @JsonUnwrapped @Nullable NodeStatus node,
            @Nullable ChainDiagnosis diagnosis) {}

    private record NodeStatus(@Nullable Long lagBlocks, boolean nodeAnswers) {}

    StatusRoute(
            Settings all,
            ChainSettings settings,
            Chains chains,
            ChainViews views,
            Freshness freshness,
            MeterRegistry registry,
            FillLimiter limiter,
            RequestedChains requestedChains,
            Diagnoses diagnoses) {
        this.requestedChains = requestedChains;
        this.diagnoses = diagnoses;
        this.idle = all.follow().idle();
        this.samples = all.samples().orElse(List.of()).stream()
                .map(sample -> sample.split("=", 2))
                .map(parts -> new Sample(parts[0], parts[parts.length - 1]))
                .toList();
        this.settings = settings;
        this.chains = chains;
        this.views = views;
        this.freshness = freshness;
        this.registry = registry;
        this.limiter = limiter;
    }

    @Override
    public void declare(ApiRoutes routes) {
        routes.get("/v1/status", this::handle);
    }

    private Uni<?> handle(HttpServerRequest request) {
        limiter.admit(request);
        return requestedChains
                .lately(idle, idle)
                .map(RequestedChains.Chains::wanted)
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Set.of())
                .chain(wanted -> Uni.join()
                        .all(settings.endpoints().keySet().stream()
                                .sorted(Comparator.comparing(ChainId::value))
                                .map(chain -> describe(
                                        chain,
                                        wanted.contains(chain)
                                                || settings.named().contains(chain)))
                                .toList())
                        .andFailFast())
                .invoke(described -> Replies.json(request, new Status(cache(), described, samples)));
    }

    /** What a hit saved is not known, so it is taken to be what a miss has cost on average. */
    private CacheFigures cache() {
        double all = registry.find("lintel.site.responses").counters().stream()
                .mapToDouble(Counter::count)
                .sum();
        double hits = registry.counter("lintel.site.responses", "cache", CacheStatus.HIT.word())
                .count();
        long calls = registry
                .find("lintel.rpc.calls")
                .tag("role", "reads")
                .tag("method", Set.of("eth_call", "query")::contains)
                .timers()
                .stream()
                .mapToLong(Timer::count)
                .sum();
        return new CacheFigures(
                (long) all, (long) hits, calls, Math.round(hits * Math.max(1, calls / Math.max(1, all - hits))));
    }

    /** Only a chain that is in use is examined, so that no public endpoint is contacted for nothing. */
    private Uni<ChainStatus> describe(ChainId chain, boolean inUse) {
        return views.peek(chain).chain(state -> {
            boolean trusted = state.flatMap(freshness::trustedHead).isPresent();
            boolean followed = trusted || settings.named().contains(chain);
            Optional<Long> applied = state.flatMap(ChainState::head).map(BlockRef::number);
            Optional<Long> leaseAge = state.flatMap(it ->
                    it.levelAt().map(at -> Duration.between(at, it.now()).toMillis()));
            Uni<Optional<NodeStatus>> node = followed
                    ? nodeStatus(chain, applied).map(Optional::of)
                    : Uni.createFrom().item(Optional.empty());
            Uni<Optional<ChainDiagnosis>> diagnosis =
                    inUse ? diagnoses.of(chain) : Uni.createFrom().item(Optional.empty());
            return Uni.combine()
                    .all()
                    .unis(node, diagnosis)
                    .with((ofNode, found) -> new ChainStatus(
                            chain,
                            trusted,
                            settings.esp().containsKey(chain),
                            KnownChain.nameOf(chain).orElse(null),
                            followed,
                            applied.orElse(null),
                            leaseAge.orElse(null),
                            ofNode.orElse(null),
                            found.orElse(null)));
        });
    }

    private Uni<NodeStatus> nodeStatus(ChainId chain, Optional<Long> applied) {
        return nodeHead(chain)
                .map(latest -> new NodeStatus(
                        latest.filter(number -> number >= 0)
                                .flatMap(number -> applied.map(head -> Math.max(0, number - head)))
                                .orElse(null),
                        latest.isPresent()));
    }

    private Uni<Optional<Long>> nodeHead(ChainId chain) {
        return SharedAnswers.get(
                nodeHeads,
                chain,
                () -> chains.node(chain)
                        .blockToRead()
                        .map(head -> Optional.of(head.number()))
                        .ifNoItem()
                        .after(NODE_PATIENCE)
                        .fail()
                        .onFailure()
                        .recoverWithItem(Optional.empty()));
    }
}
