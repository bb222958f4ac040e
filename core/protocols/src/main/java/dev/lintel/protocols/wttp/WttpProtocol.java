package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.DataPoints;
import dev.lintel.protocols.esp.Storage;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.UrlParts;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds WTTP sites, and opens the files that they describe. */
public final class WttpProtocol {
    final Chains chains;
    final ReadLimits limits;
    final List<Generation> generations;

    private final Names names;
    private final DataPoints points;

    /** A contract is asked as each generation in turn, until it answers. */
    public WttpProtocol(Chains chains, Names names, ReadLimits limits, List<Generation> generations) {
        this.chains = chains;
        this.names = names;
        this.limits = limits;
        this.generations = generations;
        this.points = new DataPoints(chains);
    }

    public WttpUrl parse(String url) {
        return WttpUrl.of(UrlParts.parse(url, limits.urlLength()), chains);
    }

    /** Finds the site, for a GET. {@code admit} runs if a name has to be looked up on chain, and refuses that by throwing. */
    public Uni<WttpSource> locate(WttpUrl url, Runnable admit) {
        Optional<Address> address = Address.tryParse(url.host());
        if (address.isPresent()) {
            return Uni.createFrom().item(source(url, new Site(url.chain(), address.get()), Optional.empty()));
        }
        return names.site(url.host(), Optional.of(nameChain(url)), admit).map(name -> named(url, name));
    }

    /** The site that a URL's name led to when it could last be resolved. */
    public Optional<WttpSource> lastKnown(WttpUrl url) {
        return names.lastKnownSite(url.host(), Optional.of(nameChain(url))).map(name -> named(url, name));
    }

    /** The file that a {@link WttpSource} read, given its status and body. Throws the site's refusal, if it is one. */
    public WttpFile open(Site site, int status, Bytes body, WttpFile.Access access) {
        if (status >= 400) {
            throw refusal(status).because(body.text());
        }
        Manifest manifest = Manifest.decode(body);
        Generation generation = generations.stream()
                .filter(it -> it.number() == manifest.generation())
                .findFirst()
                .orElseThrow();
        return new WttpFile(
                points, new Storage(new Site(site.chain(), manifest.storage()), generation.format()), manifest, access);
    }

    public Uni<Permissions> permissions(WttpSource source, Address account) {
        return new PermissionProbe(chains.node(source.site().chain()), source.site(), source.sitePath(), account).run();
    }

    static LintelException notASite(Site site, String reason) {
        return Problem.NOT_A_WTTP_SITE.because(
                site.contract() + " on chain " + site.chain() + " is not a WTTP site: " + reason + ".");
    }

    private static Problem refusal(int status) {
        return Stream.concat(
                        Stream.of(Problem.FORBIDDEN, Problem.NOT_FOUND, Problem.METHOD_NOT_ALLOWED),
                        SiteAbi.OTHER_ERRORS.values().stream())
                .filter(problem -> problem.status() == status)
                .findFirst()
                .orElseThrow();
    }

    /** Sites are mostly on chains that have no ENS, and their names on Ethereum. */
    private ChainId nameChain(WttpUrl url) {
        return names.nearestHome(url.host(), url.chain());
    }

    /** The URL's chain holds, unless the name's own record names one. */
    private WttpSource named(WttpUrl url, Names.Resolved name) {
        Site site = name.namesChain()
                ? name.site()
                : new Site(url.chain(), name.site().contract());
        return source(url, site, Optional.of(name));
    }

    private WttpSource source(WttpUrl url, Site site, Optional<Names.Resolved> name) {
        chains.require(site.chain());
        return new WttpSource(this, site, url.path(), WttpMethod.GET, name);
    }
}
