package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.reuse.CachePath;
import io.smallrye.mutiny.Uni;

/** Something that can be read from a site, with its name already resolved. This is all that a cache sees of a protocol. */
public interface Source {
    /** How a response names its site. */
    record Identity(String chain, String contract) {
        public static Identity of(Site site) {
            return of((SiteId) site);
        }

        public static Identity of(SiteId site) {
            return new Identity(site.chainName(), site.account());
        }
    }

    /** The site's contract. For a site that is no contract, see {@link AccountSource}. */
    Site site();

    default SiteId id() {
        return site();
    }

    default Identity identity() {
        return Identity.of(id());
    }

    /** False on a chain whose blocks Lintel does not follow. Such a source needs no snapshot, and is reused only for a lifetime. */
    default boolean isFollowed() {
        return true;
    }

    /** Whether it is read from proven state. */
    default boolean isVerified() {
        return false;
    }

    /** Whether the site was found by a name, which may come to lead elsewhere. */
    default boolean restsOnAName() {
        return false;
    }

    /** Whether the protocol's usual contracts can read their block, and do so only in writes. A site may have changed that, so audits still read such a page again, but not at each block. */
    default boolean ignoresItsBlock() {
        return false;
    }

    /** A piece of a body that was read from here, less anything that only says at which block. Two reads are compared by this. */
    default Bytes withoutBlock(int status, Bytes piece) {
        return piece;
    }

    /** Tells this from all else that can be read from the site. It begins with the protocol's scheme and a colon. */
    String key();

    /** The path by which the site's events name it. */
    CachePath path();

    Uni<Resource> read(Snapshot snapshot);
}
