package dev.lintel.standalone.publish;

import static dev.lintel.standalone.send.Account.await;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.protocols.web3url.Web3Source;
import dev.lintel.settings.load.Refusal;
import java.util.Optional;

/** A site with Lintel's own contract, as it is now. */
public record OwnSite(Site site, SiteContract contract, SiteContract.Status status) {
    public static Site locate(LintelClient client, String url) {
        Web3Source source = client.locate(url);
        if (!source.url().path().raw().matches("/?")) {
            throw new Refusal(Refusal.USAGE, "A release is a whole site, so its URL has no path.");
        }
        return source.site();
    }

    public static OwnSite read(Node node, Site site) {
        SiteContract contract = new SiteContract(node, site.contract());
        if (!await(contract.exists())) {
            throw new Refusal(site.contract() + " on chain " + site.chain()
                    + " is not a site that Lintel made. 'lintel publish DIR --create CHAIN' makes one.");
        }
        return new OwnSite(site, contract, await(contract.status()));
    }

    public static String urlOf(Site site) {
        return "web3://" + site + "/";
    }

    public void requirePublisher(Address account) {
        if (!status.mayPublish(account)) {
            throw new Refusal(account + " is neither the site's owner, who is " + status.owner()
                    + ", nor one of its publishers.");
        }
    }

    public Optional<SiteContract.Release> live() {
        return status.live() == 0
                ? Optional.empty()
                : Optional.of(
                        await(contract.releases(status.live(), status.live())).get(0));
    }
}
