package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.HeadNews;
import dev.lintel.store.cache.Lookup;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.follow.RequestedChains;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** This instance's view of each chain's state in Redis, never older than {@link ChainState#RECHECK}. */
public final class ChainViews {
    private static final Duration REMIND_PIPELINE = Duration.ofSeconds(1);

    private final PageStore store;
    private final RequestedChains requestedChains;
    private final InstantSource clock;
    private final HeadNews news;
    private final Map<ChainId, SingleFlight<ChainState>> states = new ConcurrentHashMap<>();
    private final Map<ChainId, Instant> reminded = new ConcurrentHashMap<>();

    public ChainViews(PageStore store, RequestedChains requestedChains, InstantSource clock) {
        this(store, requestedChains, clock, HeadNews.NONE);
    }

    /** The news only makes a view that is in use younger. */
    public ChainViews(PageStore store, RequestedChains requestedChains, InstantSource clock, HeadNews news) {
        this.news = news;
        this.store = store;
        this.requestedChains = requestedChains;
        this.clock = clock;
    }

    /** Empty while Redis is unavailable. */
    public Uni<Optional<ChainState>> current(ChainId chain) {
        return viewOf(chain)
                .get()
                .map(aged -> Optional.of(aged.value().after(aged.age())))
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Optional.empty());
    }

    /** The same, for a probe or a gauge, which is no read and must not keep the follower at a reader's pace. */
    public Uni<Optional<ChainState>> peek(ChainId chain) {
        Instant askedAt = clock.instant();
        return store.state(chain)
                .invoke(state -> viewOf(chain).offer(askedAt, state))
                .map(Optional::of)
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Optional.empty());
    }

    /** The state, if it is known without asking Redis. */
    @Nullable
    ChainState atHand(ChainId chain) {
        SingleFlight.Aged<ChainState> aged = viewOf(chain).atHand();
        return aged == null ? null : aged.value().after(aged.age());
    }

    /** What Redis last said, however long ago. */
    Optional<ChainState> lastKnown(ChainId chain) {
        return viewOf(chain).last();
    }

    Instant now() {
        return clock.instant();
    }

    boolean isAudited() {
        return store.isAudited();
    }

    /** Looks a page up in Redis, which also renews the view. Empty while Redis is unavailable. */
    Uni<Optional<Lookup>> lookup(PageKey key) {
        return renewing(key.site().chain(), store.lookup(key, Optional.empty()));
    }

    /** The same for a page that is about to be served, which counts as its use. */
    Uni<Optional<Lookup>> lookupToServe(PageKey key, Optional<Page> held, IntConsumer beforeLargeBody) {
        return renewing(key.site().chain(), store.lookupToServe(key, held, beforeLargeBody));
    }

    private Uni<Optional<Lookup>> renewing(ChainId chain, Uni<Lookup> lookup) {
        Instant askedAt = clock.instant();
        remindPipeline(chain);
        return lookup.invoke(found -> viewOf(chain).offer(askedAt, found.state()))
                .map(Optional::of)
                .onFailure(Scripts.FAILURE)
                .recoverWithItem(Optional.empty());
    }

    private SingleFlight<ChainState> viewOf(ChainId chain) {
        return states.computeIfAbsent(
                chain,
                id -> new SingleFlight<>(clock, ChainState.RECHECK, () -> {
                    remindPipeline(id);
                    return store.state(id);
                }));
    }

    /** Asks for a chain to be followed. If this is lost the chain goes unfollowed and its pages uncached, so no answer depends on it. */
    public void remindPipeline(ChainId chain) {
        Instant now = clock.instant();
        Instant last = reminded.get(chain);
        if (last == null || Duration.between(last, now).abs().compareTo(REMIND_PIPELINE) >= 0) {
            reminded.put(chain, now);
            news.listen(chain, () -> viewOf(chain).renew());
            requestedChains.want(chain).subscribe().with(noted -> {}, redisDown -> {});
        }
    }
}
