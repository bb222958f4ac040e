package dev.lintel.protocols.web3url;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.ReadLimits;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;

/** The steps of a web3:// read that come before any call to the site. {@link Web3Source} has the rest. */
public final class Web3Protocol {
    final Chains chains;
    final Names names;
    final Modes modes;
    final ReadLimits limits;

    public Web3Protocol(Chains chains, Names names, ReadLimits limits, Duration keepModesFor) {
        this.chains = chains;
        this.names = names;
        this.modes = new Modes(chains, keepModesFor);
        this.limits = limits;
    }

    public Web3Url parse(String url) {
        return Web3Url.parse(url, limits.urlLength());
    }

    /** Finds the contract that a URL names. This costs no RPC call for an address, or for a name seen lately. */
    public Uni<Web3Source> locate(Web3Url url) {
        return locate(url, () -> {});
    }

    /** {@code admit} runs if a name has to be looked up on chain, and refuses that by throwing. */
    public Uni<Web3Source> locate(Web3Url url, Runnable admit) {
        Optional<Address> address = Address.tryParse(url.host());
        if (address.isPresent()) {
            return Uni.createFrom()
                    .item(() -> new Web3Source(
                            this,
                            url,
                            new Site(chains.require(url.chain().orElse(ChainId.MAINNET)), address.get()),
                            Optional.empty()));
        }
        return names.site(url.host(), url.chain(), admit).map(name -> named(url, name));
    }

    /** The contract that a URL's name led to when it could last be resolved. */
    public Optional<Web3Source> lastKnown(Web3Url url) {
        return names.lastKnownSite(url.host(), url.chain()).map(name -> named(url, name));
    }

    private Web3Source named(Web3Url url, Names.Resolved name) {
        return new Web3Source(this, url, name.site(), Optional.of(name));
    }
}
