package dev.lintel.functions.console;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.functions.cache.CacheStatus;
import dev.lintel.functions.http.ApiFeature;
import dev.lintel.functions.http.ApiRoutes;
import dev.lintel.functions.http.FillLimiter;
import dev.lintel.functions.http.Replies;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.schemas.Json;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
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

/** {@code GET /v1/status}: how each chain is followed, and what this instance's cache has done. It makes no chain wanted. */
@Singleton
class StatusRoute implements ApiFeature {
    private static final Duration NODE_PATIENCE = Duration.ofSeconds(1);

    private final ChainSettings settings;
    private final List<String> samples;
    private final Chains chains;
    private final PageStore store;
    private final Freshness freshness;
    private final MeterRegistry registry;
    private final FillLimiter limiter;
    private final RequestedChains requestedChains;
    private final Diagnoses diagnoses;
    private final Duration idle;

    /** However many consoles are open, a node is asked once a second. */
    private final AsyncCache<ChainId, Optional<Long>> nodeHeads =
            Caffeine.newBuilder().expireAfterWrite(Duration.ofSeconds(1)).buildAsync();

    StatusRoute(
            Settings all,
            ChainSettings settings,
            Chains chains,
            PageStore store,
            Freshness freshness,
            MeterRegistry registry,
            FillLimiter limiter,
            RequestedChains requestedChains,
            Diagnoses diagnoses) {
        this.requestedChains = requestedChains;
        this.diagnoses = diagnoses;
        this.idle = all.follow().idle();
        this.samples = all.samples().orElse(List.of());
        this.settings = settings;
        this.chains = chains;
        this.store = store;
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
                                .map(chain -> describe(chain)
                                        .call(json -> wanted.contains(chain)
                                                        || settings.named().contains(chain)
                                                ? diagnose(chain, json)
                                                : Uni.createFrom().voidItem()))
                                .toList())
                        .andFailFast())
                .invoke(described -> {
                    ObjectNode json = Json.object().set("cache", cache());
                    json.putArray("chains").addAll(described);
                    ArrayNode listed = json.putArray("samples");
                    samples.stream()
                            .map(sample -> sample.split("=", 2))
                            .forEach(parts ->
                                    listed.addObject().put("title", parts[0]).put("url", parts[parts.length - 1]));
                    Replies.json(request, json);
                });
    }

    /** What a hit saved is not known, so it is taken to be what a miss has cost on average. */
    private ObjectNode cache() {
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
        return Json.object()
                .put("responses", (long) all)
                .put("hits", (long) hits)
                .put("rpcCalls", calls)
                .put("rpcCallsSaved", Math.round(hits * Math.max(1, calls / Math.max(1, all - hits))));
    }

    private Uni<ObjectNode> describe(ChainId chain) {
        ObjectNode json = Json.object()
                .put("chainId", chain.value())
                .put("trusted", false)
                .put("esp", settings.esp().containsKey(chain));
        KnownChain.nameOf(chain).ifPresent(name -> json.put("name", name));
        return store.state(chain)
                .map(Optional::of)
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Optional.empty())
                .chain(state -> {
                    boolean trusted = state.flatMap(freshness::trustedHead).isPresent();
                    Optional<BlockRef> head = state.flatMap(ChainState::head);
                    json.put("trusted", trusted)
                            .put("followed", trusted || settings.named().contains(chain));
                    head.ifPresent(it -> json.put("appliedHead", it.number()));
                    state.ifPresent(it -> it.levelAt()
                            .ifPresent(at -> json.put(
                                    "leaseAgeMillis",
                                    Duration.between(at, it.now()).toMillis())));
                    return !json.get("followed").asBoolean()
                            ? Uni.createFrom().item(json)
                            : nodeHead(chain).map(latest -> {
                                latest.filter(number -> number >= 0)
                                        .ifPresent(number -> head.ifPresent(applied ->
                                                json.put("lagBlocks", Math.max(0, number - applied.number()))));
                                return json.put("nodeAnswers", latest.isPresent());
                            });
                });
    }

    /** Only for a chain that is in use, so that no public endpoint is contacted for nothing. */
    private Uni<?> diagnose(ChainId chain, ObjectNode json) {
        return diagnoses.of(chain).invoke(found -> found.ifPresent(it -> json.set("diagnosis", Json.tree(it))));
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
