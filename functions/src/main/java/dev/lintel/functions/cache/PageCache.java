package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Lookup;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The way from a request to its answer: memory, then Redis, then the chain. */
public final class PageCache {
    private static final Duration FOLLOWER_NOTICES = Duration.ofSeconds(2);

    private final SharedLookups lookups;
    private final ChainViews views;
    private final MemoryTier memory;
    private final Fills fills;
    private final Freshness freshness;

    /**
     * Who is asking.
     *
     * @param admit runs before a fill is started for this reader, and refuses it by throwing
     * @param patient whether the reader needs the whole of a page with these headers before it can answer
     * @param beforeLargeBody is given the size of a large body before that is got from Redis, and refuses it by throwing
     */
    public record Reader(Runnable admit, Predicate<Headers> patient, IntConsumer beforeLargeBody) {}

    /** What a request would find now, and the blocks that it would be read at. */
    public record Outlook(CacheStatus status, Optional<Entry> entry, boolean trusted, Snapshot snapshot) {}

    public PageCache(ChainViews views, MemoryTier memory, Fills fills, Freshness freshness) {
        this.views = views;
        this.lookups = new SharedLookups(views, memory);
        this.memory = memory;
        this.fills = fills;
        this.freshness = freshness;
    }

    public Uni<Answer> get(Source source, Reader reader) {
        PageKey key = PageKey.of(source);
        Optional<MemoryTier.Held> held = memory.get(key);
        if (held.isEmpty()) {
            return beyondMemory(source, key, reader);
        }
        return views.current(key.site().chain())
                .chain(state -> state.flatMap(it -> hit(held, it))
                        .map(answer -> Uni.createFrom().item(answer))
                        .orElseGet(() -> beyondMemory(source, key, reader)));
    }

    /** The page, if it can be served with no waiting at all.  */
    public @Nullable Page freshInMemory(PageKey key) {
        MemoryTier.Held held = memory.get(key).orElse(null);
        ChainState state = held == null ? null : views.atHand(key.site().chain());
        return held != null && state != null && held.isFresh(freshness, state)
                ? held.entry().page()
                : null;
    }

    public Uni<Outlook> inspect(Source source) {
        return views.lookup(PageKey.of(source), Optional.empty(), PageStore.ANY_SIZE)
                .chain(lookup -> fills.readPoint(source, lookup)
                        .map(point -> new Outlook(
                                lookup.flatMap(freshness::fresh).isPresent() ? CacheStatus.HIT : missStatus(point),
                                lookup.flatMap(Freshness::uncleared),
                                point.applied(),
                                fills.snapshot(source.id(), point))));
    }

    private Uni<Answer> beyondMemory(Source source, PageKey key, Reader reader) {
        return lookUpOrFill(source, key, reader)
                // A chain that was rolled back looks like a node that lags, until the follower has seen it too.
                .onFailure(LintelException.of(Problem.NODE_BEHIND))
                .recoverWithUni(() -> Threads.pause(FOLLOWER_NOTICES).chain(() -> lookUpOrFill(source, key, reader)))
                .onFailure(failure -> LintelException.isOutage(failure)
                        && !LintelException.of(Problem.OVERLOADED).test(failure))
                .recoverWithUni(failure -> standIn(source, failure));
    }

    /** The stored copy, if the site allows it in place of this failure. Otherwise the failure. */
    public Uni<Answer> standIn(Source source, Throwable failure) {
        return views.lookup(PageKey.of(source), Optional.empty(), PageStore.ANY_SIZE)
                .map(lookup -> lookup.flatMap(this::standIn).orElse(null))
                .onItem()
                .ifNull()
                .failWith(failure);
    }

    private Uni<Answer> lookUpOrFill(Source source, PageKey key, Reader reader) {
        return lookups.of(key, reader.beforeLargeBody).chain(lookup -> {

            // Memory is asked again because a fill may have ended while the lookup was on its way.
            return lookup.flatMap(found -> freshness
                            .fresh(found)
                            .map(entry -> memory.put(key, entry, found.state().version()))
                            .map(entry -> answer(entry, found.state(), CacheStatus.HIT, false))
                            .or(() -> hit(memory.get(key), found.state())))
                    .map(answer -> Uni.createFrom().item(answer))
                    .orElseGet(() -> fromChain(source, lookup, reader));
        });
    }

    private Uni<Answer> fromChain(Source source, Optional<Lookup> lookup, Reader reader) {
        ChainId chain = source.id().chain();
        return fills.readPoint(source, lookup)
                .chain(point -> fill(source, point, reader))
                // The block was orphaned a moment ago, or this node has yet to see it. The node's own head is still
                // right.
                .onFailure(LintelException.of(Problem.NODE_BEHIND).and(failure -> source.isFollowed()))
                .recoverWithUni(() -> fills.readPointOnNode(chain, lookup).chain(point -> {
                    if (fills.isKnownToLag(point)) {
                        throw Problem.NODE_BEHIND.because("The endpoints for chain " + chain + " are stuck at block "
                                + point.block().number() + ", and the chain is further on.");
                    }
                    return fill(source, point, reader);
                }));
    }

    private Uni<Answer> fill(Source source, Fills.ReadPoint point, Reader reader) {
        return Parties.with(
                asker -> fills.join(source, point, asker, reader.admit).answer(missStatus(point), reader.patient));
    }

    private Optional<Answer> hit(Optional<MemoryTier.Held> held, ChainState state) {
        return held.filter(it -> it.isFresh(freshness, state))
                .map(it -> answer(it.entry(), state, CacheStatus.HIT, true));
    }

    private Optional<Answer> standIn(Lookup lookup) {
        return freshness.standIn(lookup).map(entry -> answer(entry, lookup.state(), CacheStatus.STALE_IF_ERROR, false));
    }

    private static Answer answer(Entry entry, ChainState state, CacheStatus status, boolean hot) {
        return new Answer.Whole(
                entry.page(), entry.reuse(), Duration.between(entry.readAt(), state.now()), status, hot);
    }

    private static CacheStatus missStatus(Fills.ReadPoint point) {
        if (!point.applied()) {
            return CacheStatus.BYPASS;
        }
        return point.lookup().filter(Lookup::seenBefore).isPresent() ? CacheStatus.STALE : CacheStatus.MISS;
    }
}
