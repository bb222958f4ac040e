package dev.lintel.functions.cache;

import dev.lintel.functions.http.Charsets;
import dev.lintel.protocols.chain.BlockHeader;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.runtime.FairShare;
import dev.lintel.protocols.runtime.Parties;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Lookup;
import dev.lintel.store.cache.PageKey;
import io.smallrye.mutiny.Uni;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Starts fills at the right block, and lets identical ones merge. */
public final class Fills {
    /** In blocks. The nodes behind one URL are seldom exactly level. */
    private static final int TOLERATED_LAG = 2;

    private static final long LEAST_ROOM = 64 << 20;

    /** With no block to tell them apart, fills are shared within a slice of time, so that no one joins one that began long before they asked. */
    private record Id(PageKey key, BlockRef block, long slice, boolean reload) {}

    private final Chains chains;
    private final PageKeeper keeper;
    private final Freshness freshness;
    private final BodyLimits limits;
    private final InstantSource clock;
    private final FairShare room;
    private final Map<Id, Fill> running = new ConcurrentHashMap<>();
    private final Map<ChainId, SingleFlight<BlockRef>> nodeHeads = new ConcurrentHashMap<>();

    public Fills(Chains chains, PageKeeper keeper, Freshness freshness, BodyLimits limits, InstantSource clock) {
        this.limits = limits;
        this.chains = chains;
        this.keeper = keeper;
        this.freshness = freshness;
        this.clock = clock;
        // Storing a body makes three more copies of it.
        this.room = new FairShare(Math.min(
                Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 8), Math.max(LEAST_ROOM, 4 * limits.maxBody())));
    }

    /** The applied head while its lease holds, and the node's own latest block otherwise. */
    Uni<ReadPoint> readPoint(Source source, Optional<Lookup> lookup) {
        if (!source.isFollowed()) {
            return Uni.createFrom().item(new ReadPoint(BlockRef.NONE, lookup, lookup.isPresent(), false));
        }
        ChainId chain = source.id().chain();
        return lookup.flatMap(found -> freshness.trustedHead(found.state()))
                .map(head -> Uni.createFrom().item(new ReadPoint(head, lookup, true, false)))
                .orElseGet(() -> readPointOnNode(chain, lookup));
    }

    /** A node that is below the head that Redis knows may be stuck, so the other endpoints are asked too. */
    Uni<ReadPoint> readPointOnNode(ChainId chain, Optional<Lookup> lookup) {
        long known = lookup.flatMap(found -> found.state().head())
                .map(BlockRef::number)
                .orElse(0L);
        return nodeHead(chain)
                .chain(head -> !head.equals(BlockRef.UNPINNED) && head.number() < known - TOLERATED_LAG
                        ? chains.node(chain).highest().map(BlockHeader::ref)
                        : Uni.createFrom().item(head))
                .map(head -> new ReadPoint(head, lookup, false, false));
    }

    /** For a reload: the node's latest block as of now, unless the follower has seen a later one. */
    Uni<ReadPoint> present(Source source, Optional<Lookup> lookup) {
        if (!source.isFollowed()) {
            return Uni.createFrom().item(new ReadPoint(BlockRef.NONE, lookup, lookup.isPresent(), true));
        }
        Optional<BlockRef> applied = lookup.flatMap(found -> freshness.trustedHead(found.state()));
        return chains.node(source.id().chain())
                .blockToRead()
                .map(latest -> applied.filter(head -> head.equals(latest)
                                || (head.number() > latest.number() && !latest.equals(BlockRef.UNPINNED)))
                        .map(head -> new ReadPoint(head, lookup, true, true))
                        .orElseGet(() -> new ReadPoint(latest, lookup, false, true)));
    }

    /** Whether the follower has lately seen a head that is well above a read point. */
    boolean isKnownToLag(ReadPoint point) {
        return point.lookup()
                .flatMap(found -> freshness.trustedHead(found.state()))
                .filter(head -> !point.block().equals(BlockRef.UNPINNED)
                        && point.block().number() < head.number() - TOLERATED_LAG)
                .isPresent();
    }

    /** What was learned of the site is not relied on for a reload, nor once the state that a page read has changed. */
    Snapshot snapshot(SiteId site, ReadPoint point) {
        return new Snapshot(
                chain -> chain.equals(site.chain()) ? Uni.createFrom().item(point.block()) : nodeHead(chain),
                point.lookup()
                        .filter(found -> point.applied()
                                && !point.reload()
                                && point.before().flatMap(Entry::readSet).isEmpty())
                        .map(found -> Map.of(site.asContract(), found.generation()))
                        .orElse(Map.of()),
                clock);
    }

    /** {@code admit} runs only if this starts a new fill, and refuses it by throwing. */
    Fill join(Source source, ReadPoint point, Parties asker, Runnable admit) {
        Parties parties = asker.and(source.id());
        Id id = new Id(
                PageKey.of(source),
                point.block(),
                point.block().hash().isEmpty() ? clock.millis() / ChainState.RECHECK.toMillis() : 0,
                point.reload());
        Fill fill = running.computeIfAbsent(id, absent -> {
            admit.run();
            Snapshot snapshot = snapshot(source.id(), point);
            Uni<Resource> read =
                    Uni.createFrom().deferred(() -> source.read(snapshot)).map(Charsets::named);
            return new Fill(
                    read,
                    limits,
                    room.claim(parties),
                    gathered -> keeper.keep(source, point, gathered, snapshot.log()),
                    () -> running.remove(id));
        });
        fill.start(parties);
        return fill;
    }

    private Uni<BlockRef> nodeHead(ChainId chain) {
        return nodeHeads
                .computeIfAbsent(
                        chain,
                        id -> new SingleFlight<>(
                                clock, ChainState.RECHECK, () -> chains.node(id).blockToRead()))
                .fromPending()
                .map(SingleFlight.Aged::value);
    }
}
