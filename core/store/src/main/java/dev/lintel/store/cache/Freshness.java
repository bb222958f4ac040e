package dev.lintel.store.cache;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Whether a page may be served. {@code validity.lua} compares a page with the marks, which only Redis has. Every other part of
 * the rule is here. There is no I/O, and the time comes in with each {@link ChainState}.
 *
 * @param maxStaleness the length of the lease on the applied head
 * @param maxAge the longest that any page but a content-addressed one is reused
 */
public record Freshness(Duration maxStaleness, Duration maxAge) {
    /** Such a page never goes stale, but only a key with a TTL can be evicted. */
    public static final Duration KEEP_CONTENT_ADDRESSED = Duration.ofDays(365);

    /** Only a dev chain's head stands still for longer. */
    private static final Duration KEEP_PER_BLOCK = Duration.ofMinutes(10);

    /** The applied head, if the lease on it has not run out. */
    public Optional<BlockRef> trustedHead(ChainState state) {
        return state.head()
                .filter(block -> state.levelAt()
                        .filter(at -> Duration.between(at, state.now()).abs().compareTo(maxStaleness) < 0)
                        .isPresent());
    }

    /** The stored page, if nothing has cleared it. It may have run out. */
    public static Optional<Entry> uncleared(Lookup lookup) {
        return lookup.stored()
                .filter(entry -> lookup.wildcards().stream()
                        .noneMatch(wildcard -> entry.reuse().dependencies().stream()
                                .anyMatch(on -> on.contract().equals(wildcard.contract())
                                        && wildcard.pattern().matches(on.path()))));
    }

    /** Whether it is certain, with no lookup, that nothing has cleared a page which was uncleared at an earlier version. */
    public static boolean isStillUncleared(Entry entry, Version checkedAt, ChainState state) {
        Version version = state.version();
        Set<Dependency> dependencies = entry.reuse().dependencies();
        return version.equals(checkedAt)
                || (version.epoch().equals(checkedAt.epoch())
                        && !dependencies.isEmpty()
                        && state.cleared()
                                .spare(
                                        dependencies.stream().map(Dependency::contract),
                                        checkedAt.tick(),
                                        version.tick()));
    }

    /** The stored page, if it may be served. */
    public Optional<Entry> fresh(Lookup lookup) {
        return uncleared(lookup).filter(entry -> isInDate(entry, lookup.state()));
    }

    /** The same for a page in memory, which Redis last vouched for at some version. */
    public boolean isFresh(Entry entry, Version checkedAt, ChainState state) {
        return isStillUncleared(entry, checkedAt, state) && isInDate(entry, state);
    }

    /**
     * The stored page, if it was read at another block and may be served if its fingerprints hold at the trusted head. Nothing else
     * of a page without events outlasts its block.
     */
    public Optional<Entry> freshIfUnchanged(Lookup lookup) {
        return uncleared(lookup)
                .filter(entry -> entry.reuse().kind() == Reuse.Kind.UNTIL_NEXT_BLOCK
                        && entry.readSet().isPresent()
                        && trustedHead(lookup.state()).isPresent()
                        && Duration.between(entry.readAt(), lookup.state().now())
                                        .compareTo(maxAge)
                                < 0);
    }

    /** The stored page, if it may be served in place of an error (RFC 5861, 4). */
    public Optional<Entry> standIn(Lookup lookup) {
        return uncleared(lookup)
                .filter(entry -> !entry.reuse().staleIfError().isZero()
                        && lookup.state()
                                .now()
                                .isBefore(lastKnownFresh(entry, lookup.state())
                                        .plus(entry.reuse().staleIfError())));
    }

    /** A page that was not read at the applied head has no place among the events, so it cannot rest on them. */
    public boolean mayStore(Reuse reuse, boolean readAtAppliedHead) {
        return switch (reuse.kind()) {
            case NEVER -> false;
            case FOREVER, FOR_LIFETIME -> true;
            case UNTIL_CLEARED, UNTIL_NEXT_BLOCK -> readAtAppliedHead;
        };
    }

    public Duration keepFor(Entry entry) {
        Duration fresh = switch (entry.reuse().kind()) {
            case FOREVER -> KEEP_CONTENT_ADDRESSED;
            case FOR_LIFETIME -> lifetime(entry);
            case UNTIL_CLEARED -> maxAge;
            case UNTIL_NEXT_BLOCK, NEVER -> entry.readSet().isPresent() ? maxAge : KEEP_PER_BLOCK;
        };
        return fresh.plus(Collections.min(List.of(entry.reuse().staleIfError(), maxAge)));
    }

    private boolean isInDate(Entry entry, ChainState state) {
        Duration age = Duration.between(entry.readAt(), state.now());
        return switch (entry.reuse().kind()) {
            case NEVER -> false;
            case FOREVER -> true;
            case FOR_LIFETIME -> age.compareTo(lifetime(entry)) < 0;
            case UNTIL_CLEARED -> trustedHead(state).isPresent() && age.compareTo(maxAge) < 0;
            case UNTIL_NEXT_BLOCK ->
                trustedHead(state).filter(entry.block()::equals).isPresent();
        };
    }

    private Instant lastKnownFresh(Entry entry, ChainState state) {
        Instant leaseEnd = state.levelAt().map(at -> at.plus(maxStaleness)).orElse(entry.readAt());
        return switch (entry.reuse().kind()) {
            case FOR_LIFETIME -> entry.readAt().plus(lifetime(entry));
            case UNTIL_CLEARED ->
                Collections.min(List.of(leaseEnd, entry.readAt().plus(maxAge)));
            default -> state.head().filter(entry.block()::equals).isPresent() ? leaseEnd : entry.readAt();
        };
    }

    private Duration lifetime(Entry entry) {
        return entry.reuse().lifetime().compareTo(maxAge) < 0 ? entry.reuse().lifetime() : maxAge;
    }
}
