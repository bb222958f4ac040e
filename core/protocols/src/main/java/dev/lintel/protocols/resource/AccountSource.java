package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;

/** A source whose site is not known by an EVM address. It gives its {@link #id}, and need not make up a contract. */
public interface AccountSource extends Source {
    @Override
    SiteId id();

    @Override
    default Site site() {
        return id().asContract();
    }
}
