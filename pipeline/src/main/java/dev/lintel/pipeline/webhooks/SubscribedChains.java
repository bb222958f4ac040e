package dev.lintel.pipeline.webhooks;

import dev.lintel.pipeline.BackgroundNodes;
import dev.lintel.pipeline.Workers;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.settings.ChainSettings;
import dev.lintel.store.follow.RequestedChains;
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
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Keeps the chains of subscriptions followed, though no one reads their pages. */
@Singleton
class SubscribedChains {
    private static final Duration REMINDER = Duration.ofSeconds(2);

    private final Subscriptions subscriptions;
    private final RequestedChains requestedChains;
    private final List<ChainId> withRegistry;
    private @Nullable Cancellable loop;

    SubscribedChains(
            BackgroundNodes nodes, Subscriptions subscriptions, RequestedChains requestedChains, ChainSettings chains) {
        this.subscriptions = subscriptions;
        this.requestedChains = requestedChains;
        this.withRegistry =
                nodes.chains().stream().filter(chains.esp()::containsKey).toList();
    }

    void start(@Observes @Priority(Workers.START) StartupEvent event) {
        loop = Workers.every(REMINDER, "subscribed chains", this::remind);
    }

    void stop(@Observes ShutdownEvent event) {
        Optional.ofNullable(loop).ifPresent(Cancellable::cancel);
    }

    private Uni<?> remind() {
        return subscriptions
                .chains(withRegistry)
                .onItem()
                .transformToMulti(Multi.createFrom()::iterable)
                .onItem()
                .transformToUniAndConcatenate(requestedChains::keep)
                .collect()
                .last();
    }
}
