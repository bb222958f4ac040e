package dev.lintel.protocols.web3url;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.ContractReport;
import dev.lintel.protocols.site.SiteReader;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The steps of a web3:// read that come before any call to the site. {@link Web3Source} has the rest. */
public final class Web3Protocol implements SiteReader<Web3Url, Web3Source> {
    /** This protocol's part of {@code /v1/inspect}. */
    public record Report(
            @JsonUnwrapped ContractReport site,
            String mode,
            Address from,
            String value,
            Bytes calldata,
            String decoding,
            @Nullable String function) {}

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

    @Override
    public Web3Url urlOf(UrlParts parts) {
        return Web3Url.of(parts);
    }

    /** Finds the contract that a URL names. This costs no RPC call for an address, or for a name seen lately. */
    public Uni<Web3Source> locate(Web3Url url) {
        return locate(url, () -> {});
    }

    @Override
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

    @Override
    public Uni<Optional<String>> storedElsewhere(Web3Url url, Runnable admit) {
        String target = url.path().raw();
        return Address.tryParse(url.host()).isPresent()
                ? Uni.createFrom().item(Optional.empty())
                : names.content(url.host(), url.chain(), admit)
                        .map(found -> found.map(root -> root + (target.startsWith("/") ? "" : "/") + target));
    }

    @Override
    public void forget(Web3Url url) {
        names.forgetSite(url.host(), url.chain());
    }

    @Override
    public Optional<Web3Source> lastKnown(Web3Url url) {
        return names.lastKnownSite(url.host(), url.chain()).map(name -> named(url, name));
    }

    @Override
    public Optional<Web3Source> sourceOf(Site site, String key) {
        return Optional.of(Web3Source.ofKey(this, site, key));
    }

    @Override
    public Uni<Report> inspect(Web3Source source, Snapshot snapshot) {
        return snapshot.blockOf(source.site().chain())
                .chain(block -> source.resolve(snapshot).map(resolution -> {
                    CallPlan plan = resolution.plan();
                    return new Report(
                            ContractReport.of(
                                    source.site(),
                                    source.name(),
                                    plan.blockNumber().orElse(block.number())),
                            resolution.mode().word(),
                            plan.call().from(),
                            plan.call().value().toString(),
                            plan.call().data(),
                            plan.decoding().describe(),
                            plan.function().map(Object::toString).orElse(null));
                }));
    }

    private Web3Source named(Web3Url url, Names.Resolved name) {
        return new Web3Source(this, url, name.site(), Optional.of(name));
    }
}
