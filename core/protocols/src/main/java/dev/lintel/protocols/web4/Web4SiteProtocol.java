package dev.lintel.protocols.web4;

import dev.lintel.protocols.chain.SiteId;
import dev.lintel.protocols.near.AccountId;
import dev.lintel.protocols.site.GatewayForms;
import dev.lintel.protocols.site.ReadContext;
import dev.lintel.protocols.site.SiteProtocol;
import java.util.List;
import java.util.Optional;

/** NEAR's web4. Lintel does not follow NEAR's blocks, so it watches no events. */
public final class Web4SiteProtocol implements SiteProtocol {
    @Override
    public List<String> schemes() {
        return List.of(Web4Forms.SCHEME);
    }

    @Override
    public GatewayForms forms() {
        return new Web4Forms();
    }

    @Override
    public Web4Protocol reader(ReadContext context) {
        return new Web4Protocol(
                context.near(),
                new Web4Protocol.Fetching(context.outbound(), context.gateways(), context.domain(), context.preloads()),
                context.limits());
    }

    @Override
    public Optional<AccountForm> accountsOn(String chainName) {
        return chainName.matches("near:(main|test)net")
                ? Optional.of(
                        new AccountForm(text -> AccountId.tryParse(text).map(SiteId.class::cast), "a NEAR account"))
                : Optional.empty();
    }
}
