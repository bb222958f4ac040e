package dev.lintel.protocols.resource;

import java.time.Instant;
import java.util.Optional;

/** The date format of HTTP headers (RFC 9110, 5.6.7). */
public final class HttpDates {
    private HttpDates() {}

    public static String format(Instant time) {
        return io.netty.handler.codec.DateFormatter.format(java.util.Date.from(time));
    }

    public static Optional<Instant> parse(String text) {
        // Netty gives null for what is no date, but throws if that is long.
        return Optional.of(text)
                .filter(it -> it.length() <= 64)
                .map(io.netty.handler.codec.DateFormatter::parseHttpDate)
                .map(java.util.Date::toInstant);
    }
}
