package dev.lintel.protocols.resource;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.reuse.CachePath;
import io.smallrye.mutiny.Uni;

/** Something that can be read from a site, with its name already resolved. This is all that a cache sees of a protocol. */
public interface Source {
    /** How a response names its site. */
    record Identity(String chain, String contract) {
        public static Identity of(Site site) {
            return new Identity(site.chain().toString(), site.contract().hex());
        }
    }

    Site site();

    default Identity identity() {
        return Identity.of(site());
    }

    /** False on a chain whose blocks Lintel does not follow. Such a source needs no snapshot, and is reused only for a lifetime. */
    default boolean isFollowed() {
        return true;
    }

    /** Tells this from all else that can be read from the site. */
    String key();

    /** The path by which the site's events name it. */
    CachePath path();

    Uni<Resource> read(Snapshot snapshot);
}
