package dev.lintel.protocols.resource;

import io.netty.handler.codec.DateFormatter;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The date format of HTTP headers (RFC 9110, 5.6.7). */
public final class HttpDates {
    private HttpDates() {}

    public static String format(Instant time) {
        return DateFormatter.format(Date.from(time));
    }

    public static Optional<Instant> parse(String text) {
        // Netty gives null for what is no date, but throws if that is long.
        return Optional.of(text)
                .filter(it -> it.length() <= 64)
                .map(DateFormatter::parseHttpDate)
                .map(Date::toInstant);
    }

    /** The wait that a {@code Retry-After} header asks for, in seconds or as a date (RFC 9110, 10.2.3). Zero for none. */
    public static Duration retryAfter(@Nullable String header) {
        if (header == null) {
            return Duration.ZERO;
        }
        return header.matches("[0-9]{1,9}")
                ? Duration.ofSeconds(Long.parseLong(header))
                : parse(header)
                        .map(date -> Duration.between(Instant.now(), date))
                        .orElse(Duration.ZERO);
    }
}
