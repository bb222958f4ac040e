package dev.lintel.protocols.wttp;

import dev.lintel.evm.Words;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.chain.Snapshot;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.names.Names;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.resource.Source;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One method on one path of a site. What it reads is not the file but its {@link Manifest}, which
 * {@link WttpProtocol#open} turns into the file. A refusal is read as its status, with the reason as the body.
 */
public final class WttpSource implements Source {
    private static final Reuse UNTIL_CLEARED = Reuse.of(Reuse.Kind.UNTIL_CLEARED);

    private final WttpProtocol protocol;
    private final Site site;
    private final String path;
    private final WttpMethod method;
    private final Optional<Names.Resolved> name;

    private record Described(Generation generation, Description description) {}

    WttpSource(WttpProtocol protocol, Site site, String path, WttpMethod method, Optional<Names.Resolved> name) {
        this.protocol = protocol;
        this.site = site;
        this.path = path;
        this.method = method;
        this.name = name;
    }

    /** The same path by GET, HEAD or OPTIONS. A site can allow one and refuse another. */
    public WttpSource by(WttpMethod other) {
        return new WttpSource(protocol, site, path, other, name);
    }

    public Optional<Names.Resolved> name() {
        return name;
    }

    public String sitePath() {
        return path;
    }

    /** The file that this read, on the nodes that it was read from. See {@link WttpProtocol#open}. */
    public WttpFile open(int status, Bytes body, WttpFile.Access access) {
        return protocol.open(site, status, body, access);
    }

    /** The call that a site of the current generation is sent. */
    public Bytes calldata() {
        return SiteAbi.plainCall(method, path);
    }

    @Override
    public Site site() {
        return site;
    }

    @Override
    public boolean restsOnAName() {
        return name.isPresent();
    }

    @Override
    public String key() {
        return "wttp:" + method + ":" + path;
    }

    @Override
    public CachePath path() {
        return WttpPaths.cachePath(path);
    }

    /** A site's code reads the time to date a write, which no read reaches. */
    @Override
    public boolean ignoresItsBlock() {
        return true;
    }

    @Override
    public Bytes withoutBlock(int status, Bytes piece) {
        return Manifest.isRefusal(status, piece)
                ? piece
                : Manifest.decode(piece).at(BlockRef.UNPINNED).encode();
    }

    @Override
    public Uni<Resource> read(Snapshot snapshot) {
        Node node = snapshot.node(protocol.chains, site.chain());
        return snapshot.blockOf(site.chain())
                .call(block -> askForStorage(snapshot, block))
                .chain(block -> describe(node, block, protocol.generations).chain(exact -> {
                    Fallbacks fallbacks = new Fallbacks(protocol, exact.generation, node, site, block, method);
                    return fallbacks
                            .of(path, exact.description)
                            .map(found -> resource(new Described(exact.generation, found), block, fallbacks.asked()));
                }));
    }

    /** A file's chunks cannot be read until it is known where they are. */
    private Uni<Void> askForStorage(Snapshot snapshot, BlockRef block) {
        return Parties.with(parties -> {
            if (method == WttpMethod.GET) {
                snapshot.ahead(protocol.chains, site.chain())
                        .start(EspRegistries.storageCall(site.contract()), block, Words.SIZE, parties);
            }
            return Uni.createFrom().voidItem();
        });
    }

    private Uni<Described> describe(Node node, BlockRef block, List<Generation> generations) {
        if (generations.isEmpty()) {
            return node.codeIfOffered(site.contract(), block).map(code -> {
                throw WttpProtocol.notASite(
                        site,
                        code.equals(Optional.of(Bytes.EMPTY))
                                ? "there is no contract there"
                                : "it does not answer WTTP's " + method);
            });
        }
        Generation generation = generations.get(0);
        return generation
                .describe(node, site.contract(), path, method, block)
                .chain(found -> found.map(description -> Uni.createFrom().item(new Described(generation, description)))
                        .orElseGet(() -> describe(node, block, generations.subList(1, generations.size()))));
    }

    private Resource resource(Described described, BlockRef block, Set<String> alsoAsked) {
        if (described.description instanceof Description.Refused refused) {
            Chunk reason = Chunk.last(Bytes.utf8(refused.detail()), Reuse.UNTIL_NEXT_BLOCK);
            return new Resource(site, block.number(), refused.problem().status(), refused.headers(), reason);
        }
        Description.Found found = (Description.Found) described.description;
        ReadLimits limits = protocol.limits;
        if (found.points().size() > limits.chunks()
                || found.size().compareTo(BigInteger.valueOf(limits.responseBytes())) > 0) {
            throw Problem.OVER_LIMIT.because("The file is over the limit of " + limits.responseBytes() + " bytes or "
                    + limits.chunks() + " chunks.");
        }
        Manifest manifest = Manifest.of(described.generation, found, block);
        return new Resource(
                site,
                block.number(),
                found.status(),
                found.headers(),
                Chunk.last(
                        manifest.encode(),
                        UNTIL_CLEARED.dependingOn(Stream.concat(Stream.of(WttpPaths.indexOf(path)), alsoAsked.stream())
                                .map(other -> new Dependency(site.contract(), WttpPaths.cachePath(other)))
                                .toList())));
    }
}
