package dev.lintel.protocols.client;

import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.web3url.Web3Protocol;
import dev.lintel.protocols.web4.Web4Protocol;
import dev.lintel.protocols.wttp.Generation;
import dev.lintel.protocols.wttp.WttpProtocol;
import dev.lintel.protocols.wttp.WttpSiteProtocol;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * The three bundled protocols, on one set of chains and names.
 *
 * @deprecated Use {@link dev.lintel.protocols.site.SiteReaders}, which has every protocol on the class path.
 */
@Deprecated
public record Protocols(Web3Protocol web3, WttpProtocol wttp, Web4Protocol web4) {
    /** Newest first. */
    public static final List<Generation> WTTP_GENERATIONS = WttpSiteProtocol.GENERATIONS;

    public static Protocols of(
            Chains chains, Names names, ReadLimits limits, Duration keepModesFor, Web4Protocol web4) {
        return new Protocols(
                new Web3Protocol(chains, names, limits, keepModesFor),
                new WttpProtocol(chains, names, limits, WTTP_GENERATIONS),
                web4);
    }

    /** In lower case. Empty for text that has none. */
    public static String schemeOf(String url) {
        return url.substring(0, Math.max(0, url.indexOf(':'))).toLowerCase(Locale.ROOT);
    }
}
