package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;

/** A source whose site is a contract. */
public interface Source extends PageSource {
    /** How a response names its site. */
    record Identity(String chain, String contract) {
        public static Identity of(Site site) {
            return of((SiteId) site);
        }

        public static Identity of(SiteId site) {
            return new Identity(site.chainName(), site.account());
        }
    }

    Site site();

    @Override
    default SiteId id() {
        return site();
    }

    default Identity identity() {
        return Identity.of(id());
    }
}
