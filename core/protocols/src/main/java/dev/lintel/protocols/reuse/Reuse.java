package dev.lintel.protocols.reuse;

import java.time.Duration;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/**
 * A site's terms for reusing one response.
 *
 * @param lifetime for {@link Kind#FOR_LIFETIME}, how much of it is left; otherwise zero
 * @param staleIfError for how long after it goes stale it may stand in for an error (RFC 5861)
 * @param dependencies paths, beyond the response's own, whose clearing clears it
 */
public record Reuse(Kind kind, Duration lifetime, Duration staleIfError, Set<Dependency> dependencies) {
    /** Each is checked when the page is looked up in Redis, so their number is bounded. */
    private static final int MAX_DEPENDENCIES = 1024;

    private static final int MAX_DEPENDENCY_TEXT = 128 * 1024;

    public static final Reuse NEVER = of(Kind.NEVER);
    public static final Reuse UNTIL_NEXT_BLOCK = of(Kind.UNTIL_NEXT_BLOCK);

    public enum Kind {
        NEVER,
        UNTIL_NEXT_BLOCK,
        FOR_LIFETIME,
        UNTIL_CLEARED,
        /** For content that is named by its hash and has been checked against it. */
        FOREVER
    }

    public Reuse {
        if (dependencies.size() > MAX_DEPENDENCIES
                || dependencies.stream()
                                .mapToLong(on -> on.path().text().length())
                                .sum()
                        > MAX_DEPENDENCY_TEXT) {
            kind = kind == Kind.UNTIL_CLEARED ? Kind.UNTIL_NEXT_BLOCK : kind;
            dependencies = Set.of();
        }
        dependencies = Set.copyOf(dependencies);
    }

    public static Reuse of(Kind kind) {
        return new Reuse(kind, Duration.ZERO, Duration.ZERO, Set.of());
    }

    public Reuse as(Kind other) {
        return new Reuse(other, lifetime, staleIfError, dependencies);
    }

    public Reuse dependingOn(Collection<Dependency> more) {
        Set<Dependency> all = new HashSet<>(dependencies);
        return all.addAll(more) ? new Reuse(kind, lifetime, staleIfError, all) : this;
    }
}
