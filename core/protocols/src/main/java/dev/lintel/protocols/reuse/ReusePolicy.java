package dev.lintel.protocols.reuse;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.protocols.resource.PathQuery;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** Reads a site's terms of reuse from its status and headers. */
public final class ReusePolicy {
    public static final String EVM_EVENTS = "evm-events";

    private static final int ADDRESS_LENGTH = 42;

    private ReusePolicy() {}

    /** The terms of a response to a request for {@code own}. */
    public static Reuse of(int status, Headers headers, Dependency own, Instant now) {
        CacheControl control = CacheControl.of(headers);
        // RFC 9111, 3: a shared cache stores neither.
        if (control.has("no-store") || control.has("private")) {
            return Reuse.NEVER;
        }
        boolean mustBeFresh =
                control.has("must-revalidate") || control.has("proxy-revalidate") || control.has("no-cache");
        Duration staleIfError =
                mustBeFresh ? Duration.ZERO : control.seconds("stale-if-error").orElse(Duration.ZERO);
        Reuse perBlock = new Reuse(Reuse.Kind.UNTIL_NEXT_BLOCK, Duration.ZERO, staleIfError, Set.of());
        if (control.has(EVM_EVENTS)) {
            // Sites emit nothing when a file is created, so an error cannot wait for an event.
            return status >= 400
                    ? perBlock
                    : dependencies(control, own)
                            .map(perBlock.as(Reuse.Kind.UNTIL_CLEARED)::dependingOn)
                            .orElse(perBlock);
        }
        Duration lifetime = lifetime(control, headers, now).minus(ageOf(headers));
        return control.has("no-cache") || lifetime.compareTo(Duration.ZERO) <= 0
                ? perBlock
                : new Reuse(Reuse.Kind.FOR_LIFETIME, lifetime, staleIfError, Set.of());
    }

    /** How old a response says that it already is (RFC 9111, 5.1). */
    public static Duration ageOf(Headers headers) {
        return CacheControl.deltaSeconds(headers.first("Age").orElse(""));
    }

    /** RFC 9111, 4.2.1. No lifetime is guessed for a response that gives none. */
    private static Duration lifetime(CacheControl control, Headers headers, Instant now) {
        return control.seconds("s-maxage")
                .or(() -> control.seconds("max-age"))
                .or(() -> headers.first("Expires")
                        .flatMap(HttpDates::parse)
                        .map(expires -> Duration.between(now, expires)))
                .orElse(Duration.ZERO);
    }

    /** Empty if a value cannot be read, since the site then counts on an event that we would not recognise. */
    private static Optional<Set<Dependency>> dependencies(CacheControl control, Dependency own) {
        Set<Dependency> found = new HashSet<>();
        for (String value : control.values(EVM_EVENTS)) {
            for (String item : value.split(" ", -1)) {
                Optional<Address> other = Address.tryParse(item.substring(0, Math.min(item.length(), ADDRESS_LENGTH)));
                String path = other.isPresent() ? item.substring(ADDRESS_LENGTH) : item;
                if (!path.isEmpty() && !path.startsWith("/")) {
                    return Optional.empty();
                }
                found.add(new Dependency(
                        other.orElse(own.contract()), path.isEmpty() ? own.path() : CachePath.of(new PathQuery(path))));
            }
        }
        found.remove(own);
        return Optional.of(found);
    }
}
