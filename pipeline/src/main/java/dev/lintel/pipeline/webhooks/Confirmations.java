package dev.lintel.pipeline.webhooks;

import dev.lintel.pipeline.BackgroundNodes;
import dev.lintel.protocols.chain.Archive;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.follow.Demand;
import dev.lintel.store.webhooks.Dispatch;
import dev.lintel.store.webhooks.Subscriptions;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/** Ends the holds on deliveries that wait for confirmations or for finality. Any number of instances may do so at once. */
@Singleton
class Confirmations {
    private static final Logger LOG = Logger.getLogger(Confirmations.class);
    private static final Duration CONFIRMED_POLL = Duration.ofMillis(500);
    private static final Duration FINALIZED_POLL = Duration.ofSeconds(2);

    private final BackgroundNodes nodes;
    private final Dispatch dispatch;
    private final Subscriptions subscriptions;
    private final Demand demand;
    private final List<ChainId> withRegistry;
    private final List<Cancellable> loops = new CopyOnWriteArrayList<>();
    private final Set<String> failing = ConcurrentHashMap.newKeySet();

    Confirmations(
            BackgroundNodes nodes,
            Dispatch dispatch,
            Subscriptions subscriptions,
            Demand demand,
            ChainSettings chains) {
        this.nodes = nodes;
        this.withRegistry =
                nodes.chains().stream().filter(chains.esp()::containsKey).toList();
        this.dispatch = dispatch;
        this.subscriptions = subscriptions;
        this.demand = demand;
    }

    void start(@Observes @Priority(5000) StartupEvent event) {
        for (ChainId chain : nodes.chains()) {
            Archive node = nodes.of(chain).orElseThrow();
            every(CONFIRMED_POLL, "confirmations on chain " + chain, () -> release(chain, node, false));
            every(FINALIZED_POLL, "finality on chain " + chain, () -> release(chain, node, true));
        }
        // A subscription keeps its chains followed, though no one reads their pages.
        every(
                FINALIZED_POLL,
                "subscribed chains",
                () -> subscriptions
                        .chains(withRegistry)
                        .onItem()
                        .transformToMulti(Multi.createFrom()::iterable)
                        .onItem()
                        .transformToUniAndConcatenate(demand::want)
                        .collect()
                        .last());
    }

    void stop(@Observes ShutdownEvent event) {
        loops.forEach(Cancellable::cancel);
    }

    /** The node is asked only while something is held. */
    private Uni<?> release(ChainId chain, Archive node, boolean forFinality) {
        return dispatch.holds(chain, forFinality, Long.MAX_VALUE)
                .chain(any -> any.isEmpty()
                        ? Uni.createFrom().voidItem()
                        : (forFinality ? node.finalized() : node.latest())
                                .chain(reached -> Multi.createBy()
                                        .repeating()
                                        .uni(() -> dispatch.holds(chain, forFinality, reached.number())
                                                .call(due -> end(chain, node, forFinality, reached.number(), due)))
                                        .until(List::isEmpty)
                                        .onItem()
                                        .ignoreAsUni()));
    }

    /** The block is checked here, since its retraction may still be on its way. */
    private Uni<?> end(ChainId chain, Archive node, boolean forFinality, long height, List<Dispatch.Hold> due) {
        return Multi.createFrom()
                .iterable(due.stream()
                        .collect(Collectors.groupingBy(Dispatch.Hold::block, LinkedHashMap::new, Collectors.toList()))
                        .entrySet())
                .onItem()
                .transformToUniAndConcatenate(held -> node.header(held.getKey().number())
                        .chain(header -> dispatch.release(
                                chain,
                                forFinality,
                                height,
                                held.getValue(),
                                header.ref().equals(held.getKey()))))
                .collect()
                .last();
    }

    private void every(Duration pause, String what, Supplier<Uni<?>> work) {
        loops.add(Multi.createBy()
                .repeating()
                .uni(() -> Uni.createFrom()
                        .deferred(work::get)
                        .onItemOrFailure()
                        .transformToUni((done, failure) -> {
                            if (failure == null) {
                                failing.remove(what);
                            } else if (failing.add(what)) {
                                LOG.warnf("Cannot check %s. %s", what, failure.getMessage());
                            }
                            return Threads.pause(pause);
                        }))
                .indefinitely()
                .subscribe()
                .with(ignored -> {}));
    }
}
