package dev.lintel.pipeline.relay;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.pipeline.Workers;
import dev.lintel.pipeline.kafka.Publisher;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.service.wiring.RpcReporter;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import dev.lintel.settings.load.Keystore;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.relay.Job;
import dev.lintel.store.relay.Jobs;
import dev.lintel.store.sponsor.BookStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Vertx;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** Takes the jobs that are due from Redis, and gives each a step. Any number of instances may do so at once. */
@Singleton
class Relayer {
    private static final Logger LOG = Logger.getLogger(Relayer.class);
    private static final BigInteger GWEI = BigInteger.TEN.pow(9);
    private static final int MOST_AT_ONCE = 64;
    private static final Duration LEASE = Duration.ofSeconds(5);
    private static final Duration SHORTEST_PAUSE = Duration.ofMillis(50);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);

    private final Jobs jobs;
    private final Map<ChainId, RpcNode> nodes;
    private final Publisher publisher;
    private final Visibility visibility;
    private final Settings settings;
    private final MeterRegistry registry;
    private final Set<String> underWay = ConcurrentHashMap.newKeySet();
    private final Map<ChainId, Sponsor> sponsors = new HashMap<>();
    private final List<Cancellable> loops = new ArrayList<>();

    Relayer(
            Jobs jobs,
            BookStore books,
            Vertx vertx,
            ChainSettings chains,
            Publisher publisher,
            PageStore pages,
            Freshness freshness,
            Settings settings,
            MeterRegistry registry) {
        this.jobs = jobs;
        this.nodes = RpcReporter.pool("relay", vertx, settings, registry).nodes(chains.endpoints());
        this.publisher = publisher;
        this.visibility = new Visibility(pages, freshness);
        this.settings = settings;
        this.registry = registry;
        Keystore.sponsor(settings)
                .ifPresent(key -> chains.sponsored()
                        .keySet()
                        .forEach(chain -> sponsors.put(
                                chain,
                                new Sponsor(
                                        chain,
                                        key,
                                        requireNonNull(nodes.get(chain)),
                                        books,
                                        jobs,
                                        chains,
                                        BigInteger.valueOf(settings.relay().sponsorMaxFee())
                                                .multiply(GWEI),
                                        settings.relay().expiry(),
                                        settings.follow().reorgDepth()))));
    }

    void start(@Observes @Priority(Workers.START) StartupEvent event) {
        loops.add(Workers.take(() -> jobs.claim(Math.max(0, MOST_AT_ONCE - underWay.size()), LEASE), this::step));
        sponsors.values().forEach(sponsor -> loops.add(new SponsorLoop(sponsor, registry).start()));
    }

    void stop(@Observes ShutdownEvent event) {
        loops.forEach(Cancellable::cancel);
    }

    /** A step that fails is taken again when the lease runs out. Outages are reported by the clients that meet them. */
    private void step(Jobs.Stored stored) {
        Job job = stored.job();
        Optional<RpcNode> node = Optional.ofNullable(nodes.get(job.chain()));
        Optional<Sending> sending = job.hasSponsor()
                ? Optional.ofNullable(sponsors.get(job.chain())).map(sponsor -> new SponsoredSending(sponsor, job))
                : node.map(it -> new OwnSending(it.mempool(), jobs, job));
        if (node.isEmpty() || sending.isEmpty() || !underWay.add(job.id())) {
            return;
        }
        JobStep.take(
                        new JobStep.Surroundings(
                                node.get(),
                                sending.get(),
                                jobs,
                                visibility,
                                settings.relay().expiry(),
                                settings.follow().reorgDepth()),
                        job)
                .chain(outcome -> store(stored, outcome))
                .onTermination()
                .invoke(() -> underWay.remove(job.id()))
                .subscribe()
                .with(done -> {}, failure -> {
                    if (!(failure instanceof LintelException)) {
                        LOG.errorf(failure, "Failed on the relay's %s", job.id());
                    }
                });
    }

    /** Events are stored with the state that they tell of, and sent afterwards. The job goes on while Kafka is away. */
    private Uni<?> store(Jobs.Stored old, JobStep.Outcome outcome) {
        Job job = outcome.job();
        Optional<Duration> due = outcome.settled() ? Optional.empty() : Optional.of(pauseAfter(old.job(), job));
        if (job.outbox().isEmpty()) {
            return jobs.save(new Jobs.Stored(job, old.version()), due);
        }
        return jobs.save(new Jobs.Stored(job, old.version()), Optional.of(LEASE))
                .call(won -> {
                    if (!won) {
                        return Uni.createFrom().voidItem();
                    }
                    if (job.status() != old.job().status()) {
                        registry.counter(
                                        "lintel.relay.updates",
                                        "status",
                                        job.status().word())
                                .increment();
                    }
                    return publisher
                            .json(job.chain(), job.outbox())
                            .chain(() -> jobs.save(new Jobs.Stored(job.withOutbox(List.of()), old.version() + 1), due));
                });
    }

    /** The longer nothing has happened, the less often the node is asked. */
    private static Duration pauseAfter(Job before, Job after) {
        if (after.next() > before.next()) {
            return Duration.ZERO;
        }
        long idle = System.currentTimeMillis() - requireNonNullElse(after.doubtedAt(), after.movedAt());
        return Duration.ofMillis(Math.max(SHORTEST_PAUSE.toMillis(), Math.min(LONGEST_PAUSE.toMillis(), idle / 4)));
    }
}
