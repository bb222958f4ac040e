package dev.lintel.protocols.wttp;

import dev.lintel.protocols.site.ContractForms;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.LinkForm;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteEvents;
import dev.lintel.protocols.site.SiteProtocol;
import java.util.List;
import java.util.Map;

/** {@code wttp://}, for both generations of site. */
public final class WttpSiteProtocol implements SiteProtocol {
    /** Newest first. */
    public static final List<Generation> GENERATIONS = List.of(new CurrentSites(), new Version2Sites());

    private static final LinkForm LINKS = new LinkForm(List.of("wttp"), "wttp", WttpUrl.DEFAULT_CHAIN, Map.of());

    @Override
    public List<String> schemes() {
        return LINKS.schemes();
    }

    @Override
    public GatewayForms forms() {
        return new ContractForms(LINKS);
    }

    @Override
    public WttpProtocol reader(ReadContext context) {
        return new WttpProtocol(context.chains(), context.names(), context.limits(), GENERATIONS);
    }

    @Override
    public SiteEvents events() {
        return new WttpEvents(GENERATIONS);
    }
}
