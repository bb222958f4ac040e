package dev.lintel.functions.cache;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.Version;
import java.util.Optional;

/** The hot pages of this instance. Each is believed only while nothing that it depends on can have been cleared since it was checked. */
public final class MemoryTier {
    private static final int OVERHEAD = 1024;
    private static final int PER_ITEM = 200;

    static final class Held {
        private final Entry entry;
        private volatile Version checkedAt;

        private Held(Entry entry, Version checkedAt) {
            this.entry = entry;
            this.checkedAt = checkedAt;
        }

        Entry entry() {
            return entry;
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

    private static int weigh(PageKey key, Held held) {
        Page page = held.entry.page();
        return OVERHEAD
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
