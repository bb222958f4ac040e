package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Log;
import java.util.List;
import java.util.Set;

/** The logs by which a protocol's sites announce their changes. */
public interface SiteEvents {
    SiteEvents NONE = new SiteEvents() {
        @Override
        public Set<Bytes> signatures() {
            return Set.of();
        }

        @Override
        public List<String> pathsOf(Log log) {
            return List.of();
        }
    };

    /** The first topic of each. */
    Set<Bytes> signatures();

    /**
     * The paths that such a log changes, as ERC-7774 writes them. The follower leaves out the data of a contract that emits too
     * much, so paths that are longer than twice a log's data clear the whole site.
     */
    List<String> pathsOf(Log log);
}
