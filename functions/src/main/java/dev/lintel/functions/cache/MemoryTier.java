package dev.lintel.functions.cache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.Version;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** The hot pages of this instance. Each is believed only while nothing that it depends on can have been cleared since it was checked. */
public final class MemoryTier {
    private static final int OVERHEAD = 1024;
    private static final int PER_ITEM = 200;

    /** {@code due.lua} counts on this. */
    private static final long REPORT_USE_MILLIS = 2000;

    static final class Held {
        private final Entry entry;
        private volatile Version checkedAt;

        /** When Redis was last told that it is in use, in milliseconds by Redis's clock. */
        private final AtomicLong reportedAt = new AtomicLong();

        private Held(Entry entry, Version checkedAt) {
            this.entry = entry;
            this.checkedAt = checkedAt;
        }

        Entry entry() {
            return entry;
        }

        /** Whether an audit needs to be told that this page is in use. */
        boolean owesReport(ChainState state) {
            return entry.reuse().kind() == Reuse.Kind.UNTIL_CLEARED
                    && Math.abs(state.now().toEpochMilli() - reportedAt.get()) >= REPORT_USE_MILLIS;
        }

        /** The same, and true for only one of those who ask at once. */
        boolean takesReport(ChainState state) {
            long last = reportedAt.get();
            return owesReport(state)
                    && reportedAt.compareAndSet(last, state.now().toEpochMilli());
        }

        /** Moves on with the chain's version, without a lookup, while only other contracts are cleared. */
        boolean isFresh(Freshness freshness, ChainState state) {
            Version checked = checkedAt;
            boolean fresh = freshness.isFresh(entry, checked, state);
            if (fresh && !checked.equals(state.version())) {
                checkedAt = state.version();
            }
            return fresh;
        }
    }

    private final Cache<PageKey, Held> pages;

    public MemoryTier(long bytes) {
        pages = Caffeine.newBuilder()
                .maximumWeight(bytes)
                .weigher(MemoryTier::weigh)
                .executor(Runnable::run)
                .build();
    }

    Optional<Held> get(PageKey key) {
        return Optional.ofNullable(pages.getIfPresent(key));
    }

    /** Gives the entry to serve. An equal one that is here already stays, so that all its readers share one body. */
    Entry put(PageKey key, Entry entry, Version checkedAt) {
        return requireNonNull(pages.asMap()
                        .merge(
                                key,
                                new Held(entry, checkedAt),
                                (old, given) -> old.entry.equals(entry) ? new Held(old.entry, checkedAt) : given))
                .entry;
    }

    /** This instance's copy of a stored entry, if fingerprints have carried it to a later block. */
    Optional<Entry> renewalOf(PageKey key, Entry stored) {
        return get(key).map(Held::entry)
                .filter(held -> !held.block().equals(stored.block())
                        && held.equals(stored.renewed(held.block(), held.readAt())));
    }

    void drop(PageKey key) {
        pages.invalidate(key);
    }

    private static int weigh(PageKey key, Held held) {
        Page page = held.entry.page();
        return OVERHEAD
                + PER_ITEM
                        * held.entry
                                .tie()
                                .map(tie -> tie.readSet().fingerprints().size()
                                        + tie.readSet().others().size())
                                .orElse(0)
                + key.resource().length()
                + page.body().size()
                + page.headers().fields().stream()
                        .mapToInt(header -> PER_ITEM
                                + header.name().length()
                                + header.value().length())
                        .sum()
                + held.entry.reuse().dependencies().stream()
                        .mapToInt(on -> PER_ITEM + on.path().text().length())
                        .sum();
    }
}
