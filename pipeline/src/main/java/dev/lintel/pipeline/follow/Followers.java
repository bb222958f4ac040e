package dev.lintel.pipeline.follow;

import dev.lintel.pipeline.Workers;
import dev.lintel.pipeline.kafka.Publisher;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.History;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.service.polling.PollSchedule;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.store.follow.Cursors;
import dev.lintel.store.follow.RequestedChains;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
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
import java.util.UUID;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Runs a follower for each named chain, and for each bundled chain for as long as it is being read. */
@Singleton
class Followers {
    private static final Logger LOG = Logger.getLogger(Followers.class);
    private static final Duration DEMAND_POLL = Duration.ofMillis(250);

    private final Vertx vertx;
    private final Settings settings;
    private final Set<ChainId> named;
    private final Map<ChainId, History> nodes;
    private final Map<ChainId, EspRegistries.Deployment> registries;
    private final Cursors cursors;
    private final RequestedChains requestedChains;
    private final Publisher publisher;
    private final MeterRegistry registry;
    private final String owner;
    private final Map<ChainId, FollowLoop> loops = new HashMap<>();
    private @Nullable Cancellable demandPoll;
    private boolean stopped;

    Followers(
            Vertx vertx,
            Settings settings,
            ChainSettings chains,
            Cursors cursors,
            RequestedChains requestedChains,
            Publisher publisher,
            MeterRegistry registry) {
        this.vertx = vertx;
        this.settings = settings;
        this.named = chains.named();
        // A pool of its own, so that a burst of page reads cannot starve the follower.
        RpcPool pool = RpcReporter.pool("follower", vertx, settings, registry);
        this.nodes = new HashMap<>(pool.nodes(chains.followEndpoints()));
        chains.anchors()
                .forEach((chain, urls) -> nodes.computeIfPresent(
                        chain, (same, node) -> new AnchoredHistory(chain, node, pool.anchors(chain, urls))));
        this.registries = chains.esp();
        this.cursors = cursors;
        this.requestedChains = requestedChains;
        this.publisher = publisher;
        this.registry = registry;
        this.owner = settings.instanceId().orElseGet(() -> UUID.randomUUID().toString());
    }

    /** After the channels have been connected, which happens at a lower priority number. */
    void start(@Observes @Priority(Workers.START) StartupEvent event) {
        follow(named);
        demandPoll = Workers.every(
                DEMAND_POLL,
                "which chains are read",
                () -> requestedChains
                        .lately(settings.follow().idle(), settings.follow().restAfter())
                        .invoke(this::meet)
                        .onFailure(LintelException.of(Problem.UNAVAILABLE))
                        .recoverWithNull());
    }

    void stop(@Observes ShutdownEvent event) {
        Optional.ofNullable(demandPoll).ifPresent(Cancellable::cancel);
        List<FollowLoop> running;
        synchronized (this) {
            stopped = true;
            running = List.copyOf(loops.values());
        }
        Multi.createFrom()
                .iterable(running)
                .onItem()
                .transformToUniAndMerge(FollowLoop::stop)
                .collect()
                .last()
                .await()
                .indefinitely();
    }

    private synchronized void meet(RequestedChains.Chains lately) {
        if (named.isEmpty()) {
            follow(lately.wanted());
        }
        loops.forEach((chain, loop) -> loop.setRead(lately.read().contains(chain)));
    }

    private synchronized void follow(Set<ChainId> wanted) {
        nodes.forEach((chain, node) -> {
            FollowLoop running = loops.get(chain);
            if (running == null && wanted.contains(chain) && !stopped) {
                FollowLoop loop = loopFor(chain, node);
                loops.put(chain, loop);
                loop.wake();
            } else if (running != null && !wanted.contains(chain)) {
                loops.remove(chain);
                running.stop().subscribe().with(released -> {});
            }
        });
    }

    private FollowLoop loopFor(ChainId chain, History node) {
        Follower follower = new Follower(
                chain,
                owner,
                node,
                cursors,
                publisher::observed,
                new Follower.Options(
                        settings.follow().maxReplay(),
                        Optional.ofNullable(registries.get(chain)).map(EspRegistries.Deployment::registry),
                        why -> {
                            RpcReporter.countOddity(registry, chain, "new-epoch");
                            LOG.warnf(
                                    "Chain %s cannot be followed block by block, so its cached pages are dropped. %s",
                                    chain, why);
                        }));
        return new FollowLoop(
                vertx,
                chain,
                follower,
                node,
                PollSchedule.of(settings),
                settings.follow().restAfter());
    }
}
