package dev.lintel.functions.cache;

import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * When a page that nothing has cleared may be served, and for how long one is worth keeping. No I/O.
 *
 * @param maxStaleness the length of the lease on the applied head
 * @param maxAge the longest that any page but a content-addressed one is reused
 * @param maxBody the largest body that is cached
 * @param maxDecoded the largest that a body may be once it is decompressed
 */
public record CacheRules(Duration maxStaleness, Duration maxAge, long maxBody, long maxDecoded) {

    /** Only a dev chain's head stands still for longer. */
    private static final Duration KEEP_PER_BLOCK = Duration.ofMinutes(10);

    /** Such a page never goes stale, but only a key with a TTL can be evicted. */
    static final Duration KEEP_CONTENT_ADDRESSED = Duration.ofDays(365);

    boolean isFresh(Entry entry, ChainState state) {
        Duration age = Duration.between(entry.readAt(), state.now());
        return switch (entry.reuse().kind()) {
            case NEVER -> false;
            case FOREVER -> true;
            case FOR_LIFETIME -> age.compareTo(lifetime(entry)) < 0;
            case UNTIL_CLEARED -> state.trustedHead(maxStaleness).isPresent() && age.compareTo(maxAge) < 0;
            case UNTIL_NEXT_BLOCK ->
                state.trustedHead(maxStaleness).filter(entry.block()::equals).isPresent();
        };
    }

    /** RFC 5861, 4. The window runs from the last moment at which the page is known to have been fresh. */
    boolean mayStandInForError(Entry entry, ChainState state) {
        Instant confirmed = state.levelAt().map(at -> at.plus(maxStaleness)).orElse(entry.readAt());
        Instant freshUntil = switch (entry.reuse().kind()) {
            case FOR_LIFETIME -> entry.readAt().plus(lifetime(entry));
            case UNTIL_CLEARED ->
                Collections.min(List.of(confirmed, entry.readAt().plus(maxAge)));
            default -> state.head().filter(entry.block()::equals).isPresent() ? confirmed : entry.readAt();
        };
        return !entry.reuse().staleIfError().isZero()
                && state.now().isBefore(freshUntil.plus(entry.reuse().staleIfError()));
    }

    /** A page that was not read at the applied head has no place among the events, so it cannot rest on them. */
    boolean mayStore(Reuse reuse, boolean readAtAppliedHead) {
        return switch (reuse.kind()) {
            case NEVER -> false;
            case FOREVER, FOR_LIFETIME -> true;
            case UNTIL_CLEARED, UNTIL_NEXT_BLOCK -> readAtAppliedHead;
        };
    }

    Duration keepFor(Entry entry) {
        Duration fresh = switch (entry.reuse().kind()) {
            case FOREVER -> KEEP_CONTENT_ADDRESSED;
            case FOR_LIFETIME -> lifetime(entry);
            case UNTIL_CLEARED -> maxAge;
            case UNTIL_NEXT_BLOCK, NEVER -> KEEP_PER_BLOCK;
        };
        return fresh.plus(Collections.min(List.of(entry.reuse().staleIfError(), maxAge)));
    }

    private Duration lifetime(Entry entry) {
        return entry.reuse().lifetime().compareTo(maxAge) < 0 ? entry.reuse().lifetime() : maxAge;
    }
}
