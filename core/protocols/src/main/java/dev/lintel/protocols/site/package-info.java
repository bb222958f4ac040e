/**
 * What a protocol must give to be served, and the list of those that do. Begin at {@link dev.lintel.protocols.site.SiteProtocol}.
 */
@NullMarked
package dev.lintel.protocols.site;

import org.jspecify.annotations.NullMarked;
