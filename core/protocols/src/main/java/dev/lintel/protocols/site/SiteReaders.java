package dev.lintel.protocols.site;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.resource.UrlParts;
import java.util.Map;
import java.util.stream.Collectors;

/** The reader of each protocol, on one set of chains and names. */
public final class SiteReaders {
    private final Map<SiteProtocol, SiteReader<?, ?>> readers;
    private final int maxUrlLength;

    public SiteReaders(ReadContext context) {
        this.readers = SiteProtocols.ALL.stream()
                .collect(Collectors.toUnmodifiableMap(protocol -> protocol, protocol -> protocol.reader(context)));
        this.maxUrlLength = context.limits().urlLength();
    }

    /** Takes apart a URL that was given as text. */
    public UrlParts split(String url) {
        return UrlParts.parse(url, maxUrlLength);
    }

    public SiteReader<?, ?> of(String scheme) {
        return requireNonNull(readers.get(SiteProtocols.of(scheme)));
    }

    /** The reader of the same protocol as one from elsewhere. */
    @SuppressWarnings("unchecked") // A protocol's readers are of one class.
    public <U, S extends Source> SiteReader<U, S> like(SiteReader<U, S> other) {
        return of(other.getClass());
    }

    /** For code that is a protocol's own, and needs more of its reader than all have. */
    public <R extends SiteReader<?, ?>> R of(Class<R> type) {
        return readers.values().stream()
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst()
                .orElseThrow();
    }
}
