package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.BlockRef;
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

/** The way from a request to its answer: memory, then Redis, then the fingerprints of what a page read, then the chain. */
public final class PageCache {
    private static final Duration FOLLOWER_NOTICES = Duration.ofSeconds(2);

    private final SharedLookups lookups;
    private final ChainViews views;
    private final MemoryTier memory;
    private final Fills fills;
    private final StateTies ties;
    private final Freshness freshness;

    /**
     * Who is asking.
     *
     * @param admit runs before the chain is asked anything for this reader, and refuses that by throwing
     * @param patient whether the reader needs the whole of a page with these headers before it can answer
     * @param beforeLargeBody is given the size of a large body before that is got from Redis, and refuses it by throwing
     */
    public record Reader(Runnable admit, Predicate<Headers> patient, IntConsumer beforeLargeBody) {}

    /** What a request would find now, and the blocks that it would be read at. */
    public record Outlook(CacheStatus status, Optional<Entry> entry, boolean trusted, Snapshot snapshot) {}

    public PageCache(ChainViews views, MemoryTier memory, Fills fills, StateTies ties, Freshness freshness) {
        this.ties = ties;
        this.views = views;
        this.lookups = new SharedLookups(views, memory);
        this.memory = memory;
        this.fills = fills;
        this.freshness = freshness;
    }

    public Uni<Answer> get(Source source, Reader reader) {
        PageKey key = PageKey.of(source);
        MemoryTier.Held held = memory.get(key).orElse(null);
        if (held == null) {
            return beyondMemory(source, key, reader);
        }
        return views.current(key.site().chain())
                .chain(state -> state.filter(it -> held.isFresh(freshness, it))
                        .map(it -> views.isAudited() && held.takesReport(it)
                                ? reportedHit(source, key, held.entry(), it, reader)
                                : Uni.createFrom().item(answer(held.entry(), it, CacheStatus.HIT, true)))
                        .orElseGet(() -> beyondMemory(source, key, reader)));
    }

    /** Reads the present state, whatever the cache has (RFC 9111, 5.2.1.4). It always counts against the reader's limit. */
    public Uni<Answer> reload(Source source, Reader reader) {
        reader.admit.run();
        return lookups.of(PageKey.of(source), reader.beforeLargeBody)
                .chain(lookup -> fills.present(source, lookup)
                        .chain(point -> fill(source, point, reader))
                        // The block was orphaned a moment ago. The node's own head is still right.
                        .onFailure(LintelException.of(Problem.NODE_BEHIND))
                        .recoverWithUni(() ->
                                fills.present(source, Optional.empty()).chain(point -> fill(source, point, reader))));
    }

    /** The page, if it can be served with no waiting at all. */
    public @Nullable Page freshInMemory(PageKey key) {
        MemoryTier.Held held = memory.get(key).orElse(null);
        ChainState state = held == null ? null : views.atHand(key.site().chain());
        return held != null
                        && state != null
                        && held.isFresh(freshness, state)
                        && !(views.isAudited() && held.owesReport(state))
                ? held.entry().page()
                : null;
    }

    /** Whether this source has been stored, even if it has been cleared since. */
    Uni<Boolean> hasSeen(Source source) {
        PageKey key = PageKey.of(source);
        return memory.get(key).isPresent()
                ? Uni.createFrom().item(true)
                : lookups.of(key, PageStore.ANY_SIZE)
                        .map(lookup -> lookup.filter(Lookup::seenBefore).isPresent());
    }

    public Uni<Outlook> inspect(Source source) {
        return views.lookup(PageKey.of(source))
                .chain(lookup -> Uni.combine()
                        .all()
                        .unis(fills.readPoint(source, lookup), servable(source, lookup, () -> {}))
                        .with((point, servable) -> new Outlook(
                                servable.isPresent() ? CacheStatus.HIT : missStatus(point),
                                point.before(),
                                point.applied(),
                                fills.snapshot(source.id(), point))));
    }

    /** The stored copy, if the site allows it in place of this failure. Otherwise the failure. */
    public Uni<Answer> standIn(Source source, Throwable failure) {
        PageKey key = PageKey.of(source);
        return views.lookup(key)
                .map(lookup -> lookup.flatMap(found -> standIn(key, found)).orElse(null))
                .onItem()
                .ifNull()
                .failWith(failure);
    }

    private Optional<Answer> standIn(PageKey key, Lookup lookup) {
        Lookup latest = lookup.stored()
                .flatMap(stored -> memory.renewalOf(key, stored))
                .map(lookup::with)
                .orElse(lookup);
        return freshness.standIn(latest).map(entry -> answer(entry, lookup.state(), CacheStatus.STALE_IF_ERROR, false));
    }

    /**
     * Tells Redis that a page is in use, and waits for that, since a cloud function may be frozen as soon as it has answered. What is
     * audited is Redis's entry, so a copy in memory stands only while it is a copy of that.
     */
    private Uni<Answer> reportedHit(Source source, PageKey key, Entry held, ChainState state, Reader reader) {
        return lookups.of(key, PageStore.ANY_SIZE)
                .onFailure(LintelException.class)
                .recoverWithItem(Optional.empty())
                .chain(lookup -> {
                    if (lookup.isEmpty() || Freshness.uncleared(lookup.get()).equals(Optional.of(held))) {
                        return Uni.createFrom().item(answer(held, state, CacheStatus.HIT, true));
                    }
                    memory.drop(key);
                    return beyondMemory(source, key, reader);
                });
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

    private Uni<Answer> lookUpOrFill(Source source, PageKey key, Reader reader) {
        return lookups.of(key, reader.beforeLargeBody)
                .chain(lookup -> servable(source, lookup, reader.admit)
                        .chain(servable -> lookup.flatMap(found -> hit(key, servable, found.state()))
                                .map(answer -> Uni.createFrom().item(answer))
                                .orElseGet(() -> fromChain(source, lookup, reader))));
    }

    /** Memory is asked again because a fill may have ended while the lookup was on its way. */
    private Optional<Answer> hit(PageKey key, Optional<Entry> servable, ChainState state) {
        return servable.map(entry -> answer(memory.put(key, entry, state.version()), state, CacheStatus.HIT, false))
                .or(() -> memory.get(key)
                        .filter(held -> held.isFresh(freshness, state))
                        .map(held -> answer(held.entry(), state, CacheStatus.HIT, true)));
    }

    /** The stored page, if it is fresh or nothing that it read has changed. */
    private Uni<Optional<Entry>> servable(Source source, Optional<Lookup> lookup, Runnable admit) {
        Optional<Entry> fresh = lookup.flatMap(freshness::fresh);
        Optional<Entry> tied = fresh.isPresent() ? Optional.empty() : lookup.flatMap(freshness::freshIfUnchanged);
        if (tied.isEmpty()) {
            return Uni.createFrom().item(fresh);
        }
        ChainState state = lookup.orElseThrow().state();
        BlockRef head = state.head().orElseThrow();
        return ties.holds(source, tied.get().readSet().orElseThrow(), head, admit)
                .map(holds -> tied.filter(it -> holds).map(it -> it.renewed(head, state.now())));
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

    private Uni<Answer> fill(Source source, ReadPoint point, Reader reader) {
        return Parties.with(
                asker -> fills.join(source, point, asker, reader.admit).answer(missStatus(point), reader.patient));
    }

    private static Answer answer(Entry entry, ChainState state, CacheStatus status, boolean hot) {
        return new Answer.Whole(
                entry.page(), entry.reuse(), Duration.between(entry.readAt(), state.now()), status, hot);
    }

    private static CacheStatus missStatus(ReadPoint point) {
        if (point.reload()) {
            return CacheStatus.REQUEST;
        }
        if (!point.applied()) {
            return CacheStatus.BYPASS;
        }
        return point.lookup().filter(Lookup::seenBefore).isPresent() ? CacheStatus.STALE : CacheStatus.MISS;
    }
}
