package dev.lintel.store.cache;

import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.resource.Source;

/** Names a page: a site, and what was asked of it. */
public record PageKey(SiteId site, String resource) {
    public static PageKey of(Source source) {
        return new PageKey(source.id(), source.key());
    }
}
