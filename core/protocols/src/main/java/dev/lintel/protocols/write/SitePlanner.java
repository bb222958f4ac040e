package dev.lintel.protocols.write;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.wttp.FileProperties;
import dev.lintel.protocols.wttp.Role;
import dev.lintel.protocols.wttp.SiteCalls;
import dev.lintel.protocols.wttp.SiteHeader;
import dev.lintel.protocols.wttp.StoredFile;
import dev.lintel.protocols.wttp.WttpMethod;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;

/** Plans an account's writes to a WTTP site. A write that the site would refuse fails here, with the site's reason. */
public final class SitePlanner {
    private static final String FLAG_WARNING =
            "Once a resource with immutableFlag has content, the site answers 405 to every method on it, GET included, for everyone and for good.";

    /** With less gas than this at Ethereum's prices, not even the smallest chunk fits. */
    private static final long LEAST_GAS = 1_000_000;

    private final Author author;
    private final Address site;
    private final RegistryPlanner registry;
    private final Uni<Double> gasFactor;

    private SitePlanner(Author author, Address site, RegistryPlanner registry) {
        this.author = author;
        this.site = site;
        this.registry = registry;
        this.gasFactor =
                Uni.createFrom().deferred(registry::gasFactor).memoize().indefinitely();
    }

    public static Uni<SitePlanner> of(Author author, Site site) {
        return SiteCalls.registryOf(author.node(), site.contract())
                .map(
                        registry -> new SitePlanner(
                                author,
                                site.contract(),
                                new RegistryPlanner(
                                        author,
                                        registry.orElseThrow(
                                                () -> Problem.NOT_A_WTTP_SITE.because(
                                                        site.contract() + " on chain " + site.chain()
                                                                + " is not a WTTP site that can be written to: it names no ESP registry.")))));
    }

    /** Empty if there is nothing at the path. Fails if the account may not read it. */
    public Uni<Optional<StoredFile>> stored(String path) {
        return tried(SiteCalls.get(path))
                .map(Optional::of)
                .onFailure(LintelException.of(Problem.NOT_FOUND))
                .recoverWithItem(Optional.empty());
    }

    /** Replaces a file. */
    public Uni<Plan> put(String path, FileProperties properties, Bytes body, Address publisher) {
        return visible(SiteCalls.get(path))
                .chain(old -> fitted(factor -> replace(path, properties, cut(body, 0, factor), old, publisher)));
    }

    /** Makes a file equal to a body with the fewest chunks written, which is none if it is equal already. */
    public Uni<Plan> update(String path, FileProperties properties, Bytes body, Address publisher) {
        return stored(path)
                .chain(found -> fitted(factor -> {
                    Upload.Cut chunks = cut(body, 0, factor);
                    StoredFile old = found.filter(it -> it.properties().equals(properties))
                            .orElse(null);
                    if (old == null) {
                        return replace(path, properties, chunks, found, publisher);
                    }
                    List<Upload.Chunk> changed = chunks.chunks().stream()
                            .filter(chunk -> chunk.index() >= old.points().size()
                                    || !old.points().get(chunk.index()).equals(chunk.address()))
                            .toList();
                    // A PATCH cannot shorten the list.
                    boolean patchable = old.points().size() <= chunks.chunks().size();
                    return (patchable && changed.isEmpty() ? Uni.createFrom().item(true) : holds(old, body))
                            .chain(same -> same
                                    ? Uni.createFrom().item(Plan.NOTHING)
                                    : patchable
                                                    && changed.size()
                                                            < chunks.chunks().size()
                                            ? patch(path, old, new Upload.Cut(changed, factor), publisher)
                                            : replace(path, properties, chunks, found, publisher));
                }));
    }

    /** Replaces the chunk at an index or, with none, appends to the file. */
    public Uni<Plan> patch(String path, Optional<Integer> index, Bytes body, Address publisher) {
        return tried(SiteCalls.patch(path, List.of()))
                .chain(() -> tried(SiteCalls.get(path)))
                .chain(old -> {
                    int count = old.points().size();
                    int at = index.orElse(count);
                    if (at == count && body.isEmpty()) {
                        throw Problem.BAD_REQUEST.because("There is nothing to append: the body is empty.");
                    }
                    if (at < 0 || at > count) {
                        throw Problem.RANGE_NOT_SATISFIABLE.because("The file has " + count
                                + " chunks, so the next index is " + count + ", not " + at + ".");
                    }
                    return fitted(factor -> patch(
                            path,
                            old,
                            at < count
                                    ? new Upload.Cut(List.of(Upload.Chunk.of(at, body)), factor)
                                    : cut(body, at, factor),
                            publisher));
                });
    }

    public Uni<Plan> delete(String path) {
        return single(SiteCalls.delete(path));
    }

    /** The header that a path has now. For one with nothing at it, only a trial PUT shows that. */
    public Uni<SiteHeader> header(String path) {
        return visible(SiteCalls.get(path))
                .chain(file -> file.isPresent() ? Uni.createFrom().item(file) : visible(emptyPut(path)))
                .call(file -> file.isPresent()
                        ? Uni.createFrom().voidItem()
                        : single(SiteCalls.define(path, SiteHeader.Preset.STATIC_WEBSITE.writableBy(Role.ADMIN))))
                .map(file -> file.orElseThrow(
                                () -> Problem.CONFLICT.because(
                                        "The account cannot read the present header, so it can only replace it whole. Give a preset."))
                        .header());
    }

    public Uni<SiteHeader> header(SiteHeader.Preset preset) {
        return SiteCalls.siteAdminRole(author.node(), site).map(preset::writableBy);
    }

    /** Sets a path's header or, with no path, the site's default one. */
    public Uni<Plan> define(Optional<String> path, SiteHeader header) {
        return single(path.map(it -> SiteCalls.define(it, header)).orElseGet(() -> SiteCalls.setDefaultHeader(header)))
                .map(plan -> plan.warning(header.cache().immutableFlag() ? List.of(FLAG_WARNING) : List.of()));
    }

    public Uni<Plan> createRole(Role role) {
        return single(SiteCalls.CREATE_ROLE.encode(role.id()));
    }

    public Uni<Plan> grantRole(Role role, Address account) {
        return single(SiteCalls.GRANT_ROLE.encode(role.id(), account));
    }

    public Uni<Plan> revokeRole(Role role, Address account) {
        return single(SiteCalls.REVOKE_ROLE.encode(role.id(), account));
    }

    private Uni<Optional<StoredFile>> visible(Bytes data) {
        return author.attempt(site, data).map(SiteCalls::fileIn);
    }

    private Uni<Plan> single(Bytes data) {
        return author.single(site, data, BigInteger.ZERO);
    }

    /** Plans at the node's price for storage. Where it then refuses to estimate the first write, the chunks are halved. */
    private Uni<Plan> fitted(DoubleFunction<Uni<Plan>> planAt) {
        return gasFactor.chain(factor -> fitted(planAt, factor));
    }

    private Uni<Plan> fitted(DoubleFunction<Uni<Plan>> planAt, double factor) {
        return Uni.createFrom()
                .deferred(() -> planAt.apply(factor))
                .onFailure(LintelException.of(Problem.OVER_LIMIT)
                        .and(overCap -> author.gasCap() / (2 * factor) >= LEAST_GAS))
                .recoverWithUni(() -> fitted(planAt, 2 * factor));
    }

    private Upload.Cut cut(Bytes body, int firstIndex, double factor) {
        return new Upload.Cut(Upload.cut(body, firstIndex, (long) (author.gasCap() / factor)), factor);
    }

    private Uni<Plan> replace(
            String path, FileProperties properties, Upload.Cut chunks, Optional<StoredFile> old, Address publisher) {
        int oldChunks = old.map(file -> file.points().size()).orElse(0);
        return tried(emptyPut(path))
                .map(StoredFile::header)
                .chain(
                        header -> upload(
                                        new Upload.Target(site, path, header, oldChunks, Optional.of(properties)),
                                        chunks,
                                        publisher)
                                .call(plan -> plan.writes().size() > 1
                                        ? requirePatching(path, header)
                                        : Uni.createFrom().voidItem())
                                .map(
                                        plan -> plan.warning(
                                                        header.cache().immutableFlag()
                                                                ? List.of(FLAG_WARNING)
                                                                : List.of())
                                                .warning(
                                                        header.redirect().code() == 0
                                                                ? List.of()
                                                                : List.of(
                                                                        "The path's header redirects, so the file will not be served until that is changed."))));
    }

    private Uni<Plan> patch(String path, StoredFile old, Upload.Cut chunks, Address publisher) {
        return upload(
                new Upload.Target(site, path, old.header(), old.points().size(), Optional.empty()), chunks, publisher);
    }

    /** The node estimates the first write. Where its gas is dearer than the model's, so is that of the others. */
    private Uni<Plan> upload(Upload.Target target, Upload.Cut cut, Address publisher) {
        return registry.royalties(cut.chunks().stream()
                        .map(Upload.Chunk::address)
                        .distinct()
                        .toList())
                .map(stored -> new Upload(author, target, cut.chunks(), stored, publisher))
                .chain(upload -> {
                    Write first = upload.pack(cut.factor()).writes().get(0);
                    return author.gasOf(first.call())
                            .map(estimate -> upload.pack(cut.factor() * Math.max(1, estimate * 1.02 / first.gas())));
                });
    }

    /** The PATCHes that follow a PUT cannot be tried before the file exists, so the header is read in their place. */
    private Uni<?> requirePatching(String path, SiteHeader header) {
        String why = "The file needs several transactions, and all but the first are a PATCH. ";
        if (header.cache().immutableFlag()) {
            throw Problem.METHOD_NOT_ALLOWED.because(
                    why + "The immutableFlag of " + Text.quote(path) + " allows only one write.");
        }
        Role role = header.roleOf(WttpMethod.PATCH);
        boolean open = header.cors().methods().contains(WttpMethod.PATCH);
        return SiteCalls.hasRole(author.node(), site, open ? role : Role.ADMIN, author.account())
                .invoke(may -> {
                    if (!may) {
                        throw Problem.FORBIDDEN.because(why + "At " + Text.quote(path) + " that needs the role "
                                + (open ? role : Role.ADMIN) + ".");
                    }
                });
    }

    /** Whether a file that another tool cut in its own way has these very bytes. */
    private Uni<Boolean> holds(StoredFile old, Bytes body) {
        if (!old.size().equals(BigInteger.valueOf(body.size()))) {
            return Uni.createFrom().item(false);
        }
        return registry.sizes(old.points()).map(sizes -> {
            int from = 0;
            for (int i = 0; i < sizes.size(); i++) {
                int to = Math.min(body.size(), from + sizes.get(i).intValue());
                if (!EspFormat.addressOf(body.slice(from, to))
                        .equals(old.points().get(i))) {
                    return false;
                }
                from = to;
            }
            return true;
        });
    }

    /** What a GET, PUT or PATCH would answer. */
    private Uni<StoredFile> tried(Bytes data) {
        return author.attempt(site, data).map(result -> {
            if (result instanceof CallResult.Reverted revert) {
                throw Refusals.of(author.call(site, data, BigInteger.ZERO), revert);
            }
            return SiteCalls.fileIn(result)
                    .orElseThrow(() -> Problem.NOT_A_WTTP_SITE.because(site + " does not answer as a WTTP site does."));
        });
    }

    private static Bytes emptyPut(String path) {
        return SiteCalls.put(path, FileProperties.NONE, List.of());
    }
}
