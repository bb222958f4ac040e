package dev.lintel.functions.links;

import dev.lintel.protocols.chain.ChainId;
import java.util.List;
import java.util.Optional;

/** How this gateway looks to one visitor, which is all that a rewritten page depends on beside the page.
 *
 * @param authority the host and port of the path form
 * @param chains those that are served
 */
public record GatewayView(GatewayLinks links, String authority, List<ChainId> chains, Optional<HostOffer> offer) {
    /** Where a site that was asked for by path has an origin of its own.
     *
     * @param origin with no scheme, and only the characters of a host and a port
     * @param prefixLength of the part of the path that names the site */
    public record HostOffer(String origin, int prefixLength) {}
}
