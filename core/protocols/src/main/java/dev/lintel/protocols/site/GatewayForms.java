package dev.lintel.protocols.site;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.resource.UrlParts;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The hosts and paths under which a gateway serves a protocol's sites. */
public interface GatewayForms {
    /**
     * How one gateway is set up.
     *
     * @param chains reads a chain's id or short name
     * @param defaultChain stands for a chain that a host or a path leaves out
     */
    record Naming(String domain, Function<String, ChainId> chains, Optional<String> defaultChain) {}

    /** {@code prefix} is the part of the request's path that names the site. */
    record AtPath(UrlParts url, String prefix) {}

    /** The URL that a request to {@code <subdomain>.<domain>} stands for, if that host is this protocol's. */
    Optional<UrlParts> atHost(String subdomain, String target, Naming naming);

    /** The same for a request to the domain itself. */
    Optional<AtPath> atPath(String target, Naming naming);

    /** Whether it takes any host, and so is asked last. */
    default boolean takesAnyHost() {
        return false;
    }

    /** The chain of a URL that names none. */
    ChainId defaultChain(String host);

    /** How pages link to these sites. Empty for a protocol whose URLs are not written in pages. */
    Optional<LinkForm> links();

    /** Where a URL is served, for a protocol with no {@link #links}. {@code root} is the gateway's host, or empty for a path. */
    default Optional<String> locationOf(UrlParts url, String root) {
        return Optional.empty();
    }

    /** The forms, as a person would write them. */
    List<String> describe(String domain);
}
