package dev.lintel.protocols.resource;

import java.time.Instant;
import java.util.Optional;

/** The date format of HTTP headers (RFC 9110, 5.6.7). */
public final class HttpDates {
    private HttpDates() {}

    public static Optional<Instant> parse(String text) {
        return Optional.ofNullable(io.netty.handler.codec.DateFormatter.parseHttpDate(text))
                .map(java.util.Date::toInstant);
    }
}
