package dev.lintel.functions.api;

import dev.lintel.functions.cache.ChainViews;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Freshness;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.health.api.AsyncHealthCheck;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Readiness;

/**
 * Ready once each named chain is followed or known to be unreachable. It then stays ready: without Redis or Kafka pages
 * are still served, so their loss is no reason to take an instance out of service.
 */
@Readiness
@Singleton
class ChainReadiness implements AsyncHealthCheck {
    /** An instance whose pipeline has not shown up by then serves uncached rather than not at all. */
    private static final Duration GRACE = Duration.ofSeconds(20);

    private static final Duration NODE_PATIENCE = Duration.ofSeconds(2);

    private enum Condition {
        FOLLOWED,
        UNREACHABLE,
        UNCACHED,
        STARTING
    }

    private record Report(ChainId chain, Condition condition, Optional<BlockRef> head) {}

    private final Set<ChainId> named;
    private final Chains chains;
    private final ChainViews views;
    private final Freshness freshness;
    private final AtomicBoolean ready = new AtomicBoolean();
    private volatile Instant startedAt = Instant.now();

    ChainReadiness(ChainSettings settings, Chains chains, ChainViews views, Freshness freshness) {
        this.named = settings.named();
        this.chains = chains;
        this.views = views;
        this.freshness = freshness;
    }

    void start(@Observes StartupEvent event) {
        startedAt = Instant.now();
    }

    @Override
    public Uni<HealthCheckResponse> call() {
        return Multi.createFrom()
                .iterable(named)
                .onItem()
                .transformToUniAndMerge(chain -> views.peek(chain).chain(state -> reportOn(chain, state)))
                .collect()
                .asList()
                .map(reports -> {
                    ready.compareAndSet(
                            false, reports.stream().noneMatch(report -> report.condition == Condition.STARTING));
                    HealthCheckResponseBuilder response =
                            HealthCheckResponse.named("chains").status(ready.get());
                    for (Report report : reports) {
                        response.withData(
                                report.chain.toString(), report.condition.name().toLowerCase(Locale.ROOT));
                        report.head.ifPresent(head -> response.withData(
                                report.chain + ".head", head.hash().hex()));
                    }
                    return response.build();
                });
    }

    private Uni<Report> reportOn(ChainId chain, Optional<ChainState> state) {
        // A lease from before a restart says nothing of whether the pipeline has come back.
        Optional<BlockRef> head =
                state.filter(it -> ready.get() || isRenewedSinceStart(it)).flatMap(freshness::trustedHead);
        if (head.isPresent()) {
            return Uni.createFrom().item(new Report(chain, Condition.FOLLOWED, head));
        }
        boolean waiting = !ready.get() && state.isPresent() && sinceStart().compareTo(GRACE) < 0;
        return chains.node(chain)
                .blockToRead()
                .map(block -> waiting && !block.equals(BlockRef.UNPINNED) ? Condition.STARTING : Condition.UNCACHED)
                .ifNoItem()
                .after(NODE_PATIENCE)
                .fail()
                .onFailure()
                .recoverWithItem(Condition.UNREACHABLE)
                .map(condition -> new Report(chain, condition, Optional.empty()));
    }

    private boolean isRenewedSinceStart(ChainState state) {
        return state.levelAt()
                .filter(at -> Duration.between(at, state.now()).compareTo(sinceStart()) < 0)
                .isPresent();
    }

    private Duration sinceStart() {
        return Duration.between(startedAt, Instant.now());
    }
}
