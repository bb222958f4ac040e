package dev.lintel.protocols.reuse;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.HttpDates;
import dev.lintel.protocols.resource.PathQuery;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads a site's terms of reuse from its status and headers. */
public final class ReusePolicy {
    public static final String EVM_EVENTS = "evm-events";

    private static final int ADDRESS_LENGTH = 42;

    /** RFC 9110's final statuses, but for 206 and 304, which a cache must combine with other responses. */
    private static final Set<Integer> UNDERSTOOD = Set.of(
            200, 201, 202, 203, 204, 205, 300, 301, 302, 303, 307, 308, 400, 401, 402, 403, 404, 405, 406, 407, 408,
            409, 410, 411, 412, 413, 414, 415, 416, 417, 421, 422, 426, 500, 501, 502, 503, 504, 505);

    private ReusePolicy() {}

    /** The terms of a response to a request for {@code own}. */
    public static Reuse of(int status, Headers headers, Dependency own, Instant now) {
        CacheControl control = CacheControl.of(headers);
        // RFC 9111, 3: a shared cache stores neither. By 5.2.2.3, must-understand puts the status in the place of
        // no-store.
        if (control.has("private")
                || (control.has("must-understand") ? !UNDERSTOOD.contains(status) : control.has("no-store"))) {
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
        Duration lifetime = lifetime(control, headers, now).minus(ageOf(headers, now));
        return control.has("no-cache") || lifetime.compareTo(Duration.ZERO) <= 0
                ? perBlock
                : new Reuse(Reuse.Kind.FOR_LIFETIME, lifetime, staleIfError, Set.of());
    }

    /** How old a response says that it already is (RFC 9111, 5.1). */
    public static Duration ageOf(Headers headers) {
        return CacheControl.deltaSeconds(headers.first("Age").orElse(""));
    }

    /** How old it was when it was received, by that or by its {@code Date} (4.2.3). */
    public static Duration ageOf(Headers headers, Instant received) {
        return Collections.max(
                List.of(ageOf(headers), Duration.between(dateOf(headers).orElse(received), received)));
    }

    /** Whether its {@code Expires} is no later than its own {@code Date}, whatever the time is. */
    public static boolean expiresAtOnce(Headers headers) {
        return dateOf(headers)
                .flatMap(date ->
                        headers.first("Expires").flatMap(HttpDates::parse).filter(expires -> !expires.isAfter(date)))
                .isPresent();
    }

    private static Optional<Instant> dateOf(Headers headers) {
        return headers.first("Date").flatMap(HttpDates::parse);
    }

    /** RFC 9111, 4.2.1. No lifetime is guessed for a response that gives none. */
    private static Duration lifetime(CacheControl control, Headers headers, Instant now) {
        return control.seconds("s-maxage")
                .or(() -> control.seconds("max-age"))
                .or(() -> headers.first("Expires")
                        .flatMap(HttpDates::parse)
                        .map(expires -> Duration.between(dateOf(headers).orElse(now), expires)))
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
