package dev.lintel.pipeline.audit;

import static java.util.Objects.requireNonNull;

import dev.lintel.pipeline.Workers;
import dev.lintel.pipeline.kafka.Publisher;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteReaders;
import dev.lintel.protocols.verify.VerifiedNode;
import dev.lintel.service.wiring.Readers;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.SharedFingerprints;
import dev.lintel.store.follow.RequestedChains;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Audits the chains that are being followed, and sends what is found, by audits and by reloads, to Kafka. */
@Singleton
class AuditStage {
    private static final Duration IDLE_POLL = Duration.ofMillis(200);
    private static final Duration BUSY_POLL = Duration.ofMillis(10);

    private final Settings settings;
    private final Set<ChainId> named;
    private final Chains chains;
    private final Auditor.Surroundings surroundings;
    private final Optional<Auditor.Surroundings> verified;
    private final RequestedChains requestedChains;
    private final Publisher publisher;
    private final MeterRegistry registry;
    private final Map<ChainId, List<Cancellable>> loops = new HashMap<>();
    private @Nullable Cancellable watch;
    private boolean stopped;

    AuditStage(
            Vertx vertx,
            Settings settings,
            ChainSettings chainSettings,
            PageStore pages,
            AuditStore audits,
            Freshness freshness,
            SharedFingerprints.Factory fingerprints,
            RequestedChains requestedChains,
            Publisher publisher,
            MeterRegistry registry) {
        this.settings = settings;
        this.named = chainSettings.named();
        // The endpoints that pages are read from, since the follower's may answer a call otherwise.
        RpcPool pool = RpcReporter.pool("audit", vertx, settings, registry);
        Map<ChainId, RpcNode> nodes = pool.nodes(chainSettings.endpoints());
        Map<ChainId, CallPace> paces = nodes.keySet().stream()
                .collect(Collectors.toMap(
                        chain -> chain, chain -> new CallPace(settings.cache().auditRate(), System::nanoTime)));
        this.chains = paced(nodes, paces);
        ReadContext context =
                Readers.context(settings, chainSettings, chains, Map.of(), Readers.outbound(vertx, settings));
        Function<ReadContext, Auditor.Surroundings> around = it -> new Auditor.Surroundings(
                it.chains(), new SiteReaders(it), pages, audits, freshness, fingerprints, Threads.ANALYSIS);
        this.surroundings = around.apply(context);
        this.verified = settings.verify()
                ? Optional.of(around.apply(context.on(paced(
                        VerifiedNode.all(pool.provers(nodes, chainSettings.anchors()), new Chains(nodes)), paces))))
                : Optional.empty();
        this.requestedChains = requestedChains;
        this.publisher = publisher;
        this.registry = registry;
    }

    void start(@Observes @Priority(Workers.START) StartupEvent event) {
        serve(named);
        if (named.isEmpty()) {
            Duration idle = settings.follow().idle();
            watch = Workers.every(
                    IDLE_POLL,
                    "which chains to audit",
                    () -> unlessAway(requestedChains.lately(idle, idle).invoke(lately -> serve(lately.wanted()))));
        }
    }

    synchronized void stop(@Observes ShutdownEvent event) {
        Optional.ofNullable(watch).ifPresent(Cancellable::cancel);
        serve(Set.of());
        stopped = true;
    }

    private synchronized void serve(Set<ChainId> wanted) {
        List.copyOf(loops.keySet()).stream()
                .filter(chain -> !wanted.contains(chain))
                .forEach(chain -> requireNonNull(loops.remove(chain)).forEach(Cancellable::cancel));
        wanted.stream()
                .filter(chain -> chains.has(chain) && !stopped)
                .forEach(chain -> loops.computeIfAbsent(chain, this::loopsOf));
    }

    /** Sending has a loop of its own, so that audits go on while Kafka is slow. */
    private List<Cancellable> loopsOf(ChainId chain) {
        Auditor auditor = new Auditor(chain, surroundings);
        AuditQueue queue = new AuditQueue(
                chain,
                surroundings.audits(),
                new Auditors(auditor, verified.map(it -> new Auditor(chain, it)), surroundings.audits()),
                outcome -> registry.counter("lintel.audits", "chain", chain.toString(), "outcome", outcome)
                        .increment());
        Cancellable sending =
                repeat("for unannounced changes", () -> auditor.send(events -> publisher.events(chain, events)));
        return settings.cache().audits()
                ? List.of(sending, repeat("which pages to audit", queue::startDue))
                : List.of(sending);
    }

    private static Chains paced(Map<ChainId, ? extends Node> nodes, Map<ChainId, CallPace> paces) {
        return new Chains(nodes.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey,
                        node -> new PacedNode(node.getValue(), requireNonNull(paces.get(node.getKey()))))));
    }

    /** A step says whether there may be more to do at once. */
    private static Cancellable repeat(String what, Supplier<Uni<Boolean>> step) {
        return Workers.every(
                BUSY_POLL,
                what,
                () -> unlessAway(step.get())
                        .onItemOrFailure()
                        .call((more, failure) ->
                                Boolean.TRUE.equals(more) ? Uni.createFrom().voidItem() : Threads.pause(IDLE_POLL)));
    }

    /** That Redis or Kafka is away has been logged where it was met. */
    private static <T> Uni<T> unlessAway(Uni<T> work) {
        return work.onFailure(LintelException.of(Problem.UNAVAILABLE)).recoverWithNull();
    }
}
