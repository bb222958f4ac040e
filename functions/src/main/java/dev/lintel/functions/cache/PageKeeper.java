package dev.lintel.functions.cache;

import dev.lintel.protocols.chain.ReadLog;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.state.Obstacle;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.store.cache.AnswerDigest;
import dev.lintel.store.cache.AuditStore;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Lookup;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.StateTie;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** Decides what becomes of a page that has been read whole: whether it is stored, and on what terms. */
public final class PageKeeper {
    private final PageStore store;
    private final AuditStore audits;
    private final MemoryTier memory;
    private final StateTies ties;
    private final Freshness freshness;

    public PageKeeper(PageStore store, AuditStore audits, MemoryTier memory, StateTies ties, Freshness freshness) {
        this.store = store;
        this.audits = audits;
        this.memory = memory;
        this.ties = ties;
        this.freshness = freshness;
    }

    /** Does not fail for want of Redis. */
    Uni<?> keep(Source source, ReadPoint point, Fill.Gathered gathered, ReadLog log) {
        if (point.lookup().isEmpty()) {
            return Uni.createFrom().voidItem();
        }
        Lookup lookup = point.lookup().get();
        Reuse reuse = gathered.reuse()
                .dependingOn(List.of(new Dependency(source.site().contract(), source.path())));
        Entry entry = new Entry(
                gathered.page(),
                reuse,
                lookup.state().version(),
                point.block(),
                lookup.state().now());
        Optional<Entry> trusted =
                freshness.fresh(lookup).filter(it -> it.reuse().kind() == Reuse.Kind.UNTIL_CLEARED);
        Uni<?> keeping = trusted.isPresent()
                ? compare(source, point, entry, trusted.get(), lookup.state())
                : store(source, point, entry, log);
        return keeping.onFailure(Scripts.FAILURE).recoverWithNull();
    }

    /**
     * A reload has read a page that is cached on its site's word. If they differ at the applied head, the site has failed to
     * announce a change. Beyond that head its event may be on the way, and a read that may not be stored may rest on a guess. The audit that the lookup asked for will then tell.
     */
    private Uni<?> compare(Source source, ReadPoint point, Entry read, Entry cached, ChainState state) {
        boolean conclusive = point.applied() && read.reuse().kind() != Reuse.Kind.NEVER;
        if ((!conclusive && store.isAudited())
                || AnswerDigest.of(source, read.page()).equals(AnswerDigest.of(source, cached.page()))) {
            return Uni.createFrom().voidItem();
        }
        return (conclusive
                        ? audits.report(source, cached.readAt(), state)
                        : audits.clear(source, cached.readAt(), state))
                .invoke(() -> memory.drop(PageKey.of(source)));
    }

    private Uni<?> store(Source source, ReadPoint point, Entry read, ReadLog log) {
        if (!freshness.mayStore(read.reuse(), point.applied())) {
            return Uni.createFrom().voidItem();
        }
        PageKey key = PageKey.of(source);
        return tied(source, point, read, log)
                .chain(entry -> store.put(key, entry, freshness.keepFor(entry))
                        .invoke(stored -> stored.ifPresent(version -> memory.put(key, entry, version))));
    }

    private Uni<Entry> tied(Source source, ReadPoint point, Entry read, ReadLog log) {
        if (read.reuse().kind() != Reuse.Kind.UNTIL_NEXT_BLOCK) {
            return Uni.createFrom().item(read);
        }
        if (log.has(ReadLog.Flaw.CUT_SHORT)) {
            return Uni.createFrom().item(read.tied(new StateTie(ReadSet.blockedBy(Obstacle.CUT_SHORT), false, 0, 0)));
        }
        Optional<Entry> before = point.before().filter(it -> it.reuse().kind() == Reuse.Kind.UNTIL_NEXT_BLOCK);
        if (before.isEmpty()) {
            return Uni.createFrom().item(read);
        }
        if (before.get().block().equals(read.block())) {
            // A reload within a block shows nothing new of how the page lasts.
            return Uni.createFrom()
                    .item(before.filter(it -> it.page().equals(read.page())).orElse(read));
        }
        boolean served = memory.renewalOf(PageKey.of(source), before.get()).isPresent();
        return ties.next(
                        source,
                        read,
                        log,
                        before.get(),
                        served || (point.reload() && before.get().readSet().isPresent()))
                .map(read::tied);
    }
}
