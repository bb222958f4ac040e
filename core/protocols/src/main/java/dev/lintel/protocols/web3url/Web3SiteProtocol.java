package dev.lintel.protocols.web3url;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.site.ContractForms;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.LinkForm;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteEvents;
import dev.lintel.protocols.site.SiteProtocol;
import java.util.List;
import java.util.Map;

/** {@code web3://} (ERC-6860), with the events of ERC-7774. */
public final class Web3SiteProtocol implements SiteProtocol {
    private static final LinkForm LINKS =
            new LinkForm(List.of("web3", "w3"), "", ChainId.MAINNET, Map.of(".w3q", Names.homeOf(".w3q")));

    @Override
    public List<String> schemes() {
        return LINKS.schemes();
    }

    @Override
    public GatewayForms forms() {
        return new ContractForms(LINKS);
    }

    @Override
    public Web3Protocol reader(ReadContext context) {
        return new Web3Protocol(context.chains(), context.names(), context.limits(), context.keepFindingsFor());
    }

    @Override
    public SiteEvents events() {
        return new Web3Events();
    }
}
