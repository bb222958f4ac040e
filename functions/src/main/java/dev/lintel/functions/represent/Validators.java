package dev.lintel.functions.represent;

import dev.lintel.functions.http.EntityTags;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.HttpDates;
import io.vertx.core.MultiMap;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a client's conditions are checked against (RFC 9110, 13). {@code etag} is strong, and has its quotes. */
public record Validators(String etag, Optional<Instant> lastModified) {
    /** For a body that has none. No tag in a request is equal to this one. */
    static final Validators NONE = new Validators(",", Optional.empty());

    public static final List<String> REQUEST_HEADERS =
            List.of("If-None-Match", "If-Modified-Since", "If-Match", "If-Unmodified-Since", "Range");

    enum Verdict {
        PROCEED,
        NOT_MODIFIED,
        FAILED
    }

    public static Validators of(String etag, Headers sent) {
        return new Validators(etag, sent.first("Last-Modified").flatMap(HttpDates::parse));
    }

    Validators ofDecoded() {
        return new Validators(etag.substring(0, etag.length() - 1) + "-decoded\"", lastModified);
    }

    /** In the order of 13.2.2. */
    Verdict check(MultiMap request) {
        boolean failed = request.contains("If-Match")
                ? !EntityTags.ifMatch(request, etag)
                : isModifiedSince(request.get("If-Unmodified-Since")).orElse(false);
        if (failed) {
            return Verdict.FAILED;
        }
        boolean unchanged = request.contains("If-None-Match")
                ? EntityTags.ifNoneMatch(request, etag)
                : !isModifiedSince(request.get("If-Modified-Since")).orElse(true);
        return unchanged ? Verdict.NOT_MODIFIED : Verdict.PROCEED;
    }

    /** 13.1.5: a range is sent only if what the client has is exactly this. */
    boolean allowsRange(@Nullable String ifRange) {
        return ifRange == null
                || ifRange.equals(etag)
                || (lastModified.isPresent() && lastModified.equals(HttpDates.parse(ifRange)));
    }

    private Optional<Boolean> isModifiedSince(@Nullable String date) {
        return Optional.ofNullable(date)
                .flatMap(HttpDates::parse)
                .flatMap(since -> lastModified.map(modified -> modified.isAfter(since)));
    }
}
