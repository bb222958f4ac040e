package dev.lintel.protocols.wttp;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.esp.DataPoints;
import dev.lintel.protocols.esp.Shelf;
import dev.lintel.protocols.esp.Storage;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.hosting.RedirectRules;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.UrlParts;
import dev.lintel.protocols.site.ContractReport;
import dev.lintel.protocols.site.SiteReader;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds WTTP sites, and opens the files that they describe. */
public final class WttpProtocol implements SiteReader<WttpUrl, WttpSource> {
    /** This protocol's part of {@code /v1/inspect}. */
    public record Report(@JsonUnwrapped ContractReport site, String mode, Bytes calldata, String decoding) {}

    final Chains chains;
    final ReadLimits limits;
    final List<Generation> generations;

    /** By a hash of the file's manifest. */
    final AsyncCache<Bytes, RedirectRules> rules = Caffeine.newBuilder()
            .maximumWeight(8 << 20)
            .<Bytes, RedirectRules>weigher((hash, file) -> 256
                    + file.rules().stream()
                            .mapToInt(rule -> 256 + 2 * rule.toString().length())
                            .sum())
            .buildAsync();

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
        return urlOf(UrlParts.parse(url, limits.urlLength()));
    }

    @Override
    public WttpUrl urlOf(UrlParts parts) {
        return WttpUrl.of(parts, chains);
    }

    /** Finds the site, for a GET. */
    @Override
    public Uni<WttpSource> locate(WttpUrl url, Runnable admit) {
        Optional<Address> address = Address.tryParse(url.host());
        if (address.isPresent()) {
            return Uni.createFrom().item(source(url, new Site(url.chain(), address.get()), Optional.empty()));
        }
        return names.site(url.host(), Optional.of(nameChain(url)), admit).map(name -> named(url, name));
    }

    @Override
    public void forget(WttpUrl url) {
        names.forgetSite(url.host(), Optional.of(nameChain(url)));
    }

    @Override
    public Optional<WttpSource> lastKnown(WttpUrl url) {
        return names.lastKnownSite(url.host(), Optional.of(nameChain(url))).map(name -> named(url, name));
    }

    @Override
    public Optional<WttpSource> sourceOf(Site site, String key) {
        String[] parts = key.split(":", 3);
        return Optional.of(new WttpSource(this, site, parts[2], WttpMethod.valueOf(parts[1]), Optional.empty()));
    }

    @Override
    public Uni<Report> inspect(WttpSource source, Snapshot snapshot) {
        return snapshot.blockOf(source.site().chain())
                .map(block -> new Report(
                        ContractReport.of(source.site(), source.name(), block.number()),
                        "wttp",
                        source.calldata(),
                        "a list of data points"));
    }

    /** The file that a manifest lists, or the reason for a refusal. */
    @Override
    public Body bodyOf(Resource resource) {
        Bytes described = resource.first().bytes();
        if (Manifest.isRefusal(resource.status(), described)) {
            return new Body(
                    resource.headers().with("Content-Type", "text/plain; charset=utf-8"),
                    Multi.createFrom().items(described, Bytes.utf8("\n")));
        }
        WttpFile file =
                open(resource.site(), resource.status(), described, new WttpFile.Access(Shelf.NONE, true, () -> {}));
        return new Body(
                file.chunkCount() == 0 ? resource.headers() : file.withEncoding(resource.headers()), file.all());
    }

    /** The file that a {@link WttpSource} read, given its status and body. Throws the site's refusal, if it is one. */
    public WttpFile open(Site site, int status, Bytes body, WttpFile.Access access) {
        if (Manifest.isRefusal(status, body)) {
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
