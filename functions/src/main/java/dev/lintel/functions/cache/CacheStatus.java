package dev.lintel.functions.cache;

import dev.lintel.protocols.failure.Text;

/** How a request fared in the cache. {@code header} is the value of {@code Cache-Status} (RFC 9211). */
public enum CacheStatus {
    HIT("lintel; hit"),
    MISS("lintel; fwd=uri-miss"),
    /** There was a page, but it had been cleared or had run out. */
    STALE("lintel; fwd=stale"),
    /** A WTTP file's manifest was in the cache, but not all that was needed of its data points. */
    PARTIAL("lintel; fwd=partial"),
    /** The request asked for the present state. */
    REQUEST("lintel; fwd=request"),
    /** The cache is not trusted for this chain at present. */
    BYPASS("lintel; fwd=bypass"),
    /** The node failed, and the site allows its stale page in place of an error. */
    STALE_IF_ERROR("lintel; fwd=stale; detail=stale-if-error");

    /** The header of a request that failed before the cache had an answer. */
    public static final String OF_AN_ERROR = "lintel; fwd=miss";

    private final String header;

    CacheStatus(String header) {
        this.header = header;
    }

    public String header() {
        return header;
    }

    public String word() {
        return Text.word(this);
    }
}
