package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.esp.Shelf;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.hosting.RedirectRules;
import dev.lintel.protocols.resource.ContentCoding;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.runtime.SharedAnswers;
import dev.lintel.protocols.runtime.Threads;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Finds what a site serves at a path that has no resource, in the order in which Lintel's own contract does. One for each read. */
final class Fallbacks {
    private static final String NOT_FOUND_PAGE = "/404.html";

    private final WttpProtocol protocol;
    private final Generation generation;
    private final Node node;
    private final Site site;
    private final BlockRef block;
    private final WttpMethod method;
    private final Set<String> asked = ConcurrentHashMap.newKeySet();

    Fallbacks(WttpProtocol protocol, Generation generation, Node node, Site site, BlockRef block, WttpMethod method) {
        this.protocol = protocol;
        this.generation = generation;
        this.node = node;
        this.site = site;
        this.block = block;
        this.method = method;
    }

    /** The paths that were looked at, so that a write to any of them clears the answer. */
    Set<String> asked() {
        return asked;
    }

    /** A directory has no content of its own. Asked for without its slash, it redirects, so that relative links work. */
    Uni<Description> of(String path, Description exact) {
        boolean absent = isAbsent(exact);
        if (method == WttpMethod.OPTIONS
                || !(absent || (exact instanceof Description.Found found && found.status() == 204))) {
            return Uni.createFrom().item(exact);
        }
        Uni<Optional<Description>> index = at(WttpPaths.indexOf(path), method)
                .map(found -> found.map(it -> path.endsWith("/") ? it : toDirectory(path)));
        return or(index, () -> absent ? missing(path) : nothing()).map(found -> found.orElse(exact));
    }

    private Uni<Optional<Description>> missing(String path) {
        return or(
                asHtml(path),
                () -> Uni.combine()
                        .all()
                        .unis(rules(), at(NOT_FOUND_PAGE, method))
                        .asTuple()
                        .chain(found -> or(
                                found.getItem1()
                                        .outcomeOf(path)
                                        .map(this::follow)
                                        .orElse(nothing()),
                                () -> Uni.createFrom().item(found.getItem2().flatMap(Fallbacks::asNotFound)))));
    }

    private Uni<Optional<Description>> follow(RedirectRules.Outcome rule) {
        if (rule.status() / 100 == 3) {
            return Uni.createFrom().item(Optional.of(redirect(rule.status(), rule.target())));
        }
        Uni<Optional<Description>> file = at(rule.target(), method)
                .map(found -> found.filter(it -> !(it instanceof Description.Found empty && empty.status() == 204)));
        return or(or(file, () -> at(WttpPaths.indexOf(rule.target()), method)), () -> asHtml(rule.target()))
                .map(found -> rule.status() == 404 ? found.flatMap(Fallbacks::asNotFound) : found);
    }

    private Uni<Optional<Description>> asHtml(String path) {
        String name = path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
        return name.isEmpty() ? nothing() : at(name + ".html", method);
    }

    /** Lines that cannot be kept are passed over, as is a file that cannot be read as rules at all. */
    private Uni<RedirectRules> rules() {
        return at(RedirectRules.PATH, WttpMethod.GET).chain(described -> {
            if (!(described.orElse(null) instanceof Description.Found found)
                    || found.status() != 200
                    || found.points().size() > protocol.limits.chunks()
                    || found.size().compareTo(BigInteger.valueOf(RedirectRules.LARGEST_FILE)) > 0) {
                return Uni.createFrom().item(RedirectRules.NONE);
            }
            Manifest manifest = Manifest.of(generation, found, block);
            return SharedAnswers.get(
                    protocol.rules, manifest.at(BlockRef.UNPINNED).encode().keccak(), () -> {
                        WttpFile file = protocol.open(
                                site, 200, manifest.encode(), new WttpFile.Access(Shelf.NONE, true, () -> {}));
                        return ContentCoding.of(file.withEncoding(Headers.NONE))
                                .map(coding -> coding.decode(file.all(), RedirectRules.LARGEST_FILE))
                                .orElse(file.all())
                                .collect()
                                .asList()
                                .emitOn(Threads.ANALYSIS)
                                .map(pieces -> new RedirectRules(
                                        RedirectRules.parse(Bytes.concat(pieces))
                                                .rules(),
                                        List.of()))
                                .onFailure(LintelException.of(Problem.OVER_LIMIT)
                                        .or(LintelException.of(Problem.BAD_RETURN)))
                                .recoverWithItem(RedirectRules.NONE);
                    });
        });
    }

    /** Empty if the site has nothing there. */
    private Uni<Optional<Description>> at(String path, WttpMethod by) {
        asked.add(path);
        return generation
                .describe(node, site.contract(), path, by, block)
                .map(found -> found.filter(it -> !isAbsent(it)));
    }

    /** The file's own lifetime is not that of a path's being missing. */
    private static Optional<Description> asNotFound(Description page) {
        return page instanceof Description.Found found && found.status() == 200
                ? Optional.of(new Description.Found(
                        404,
                        found.headers().without(Set.of("cache-control", "last-modified")::contains),
                        found.encoding(),
                        found.size(),
                        found.storage(),
                        found.points()))
                : Optional.empty();
    }

    private static Description toDirectory(String path) {
        return redirect(301, "./" + Percent.encode(path.substring(path.lastIndexOf('/') + 1)) + "/");
    }

    private static Description redirect(int status, String location) {
        return Description.Found.bodiless(
                status, Headers.of("Location", location).with("Access-Control-Allow-Origin", "*"));
    }

    private static boolean isAbsent(Description description) {
        return description instanceof Description.Refused refused && refused.problem() == Problem.NOT_FOUND;
    }

    private static Uni<Optional<Description>> or(
            Uni<Optional<Description>> first, Supplier<Uni<Optional<Description>>> otherwise) {
        return first.chain(found -> found.isPresent() ? Uni.createFrom().item(found) : otherwise.get());
    }

    private static Uni<Optional<Description>> nothing() {
        return Uni.createFrom().item(Optional.empty());
    }
}
