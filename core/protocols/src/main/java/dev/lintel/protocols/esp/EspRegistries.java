package dev.lintel.protocols.esp;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Chains;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The {@code DataPointRegistry} of each chain that has one, and what can be read through it. */
public final class EspRegistries {
    /** {@code fromBlock} is where the registry's history begins, as far as is known. */
    public record Deployment(Address registry, long fromBlock) {
        /** Reads {@code REGISTRY[@FROM_BLOCK]}. */
        public static Deployment parse(String text) {
            String[] parts = text.split("@", 2);
            if (parts.length == 2 && !parts[1].matches("[0-9]{1,18}")) {
                throw new IllegalArgumentException(Text.quote(parts[1]) + " is not a block number");
            }
            return new Deployment(new Address(parts[0]), parts.length == 2 ? Long.parseLong(parts[1]) : 0);
        }
    }

    /** {@code publisher} is empty for a point that was written with none, and so earns nothing. */
    public record Royalty(long size, Optional<Address> publisher, BigInteger wei, long blockNumber) {}

    private static final Address PUBLISHED = new Address("0xDA7Ae59Fa1DB9B138dddaaFB6153B11B162Cfd8B");

    /** ESP records the time of each deployment and not its block. These are a day or so before those times. */
    public static final Map<ChainId, Deployment> BUNDLED = Map.of(
            ChainId.of(137),
            new Deployment(PUBLISHED, 73_200_000),
            ChainId.of(11155111),
            new Deployment(PUBLISHED, 8_530_000));

    private static final Signature STORAGE = Signature.parse("DPS()");

    private final Chains chains;
    private final Map<ChainId, Deployment> deployments;

    /** The registry's owner can change its storage, with no event. This is asked again whenever a point is not found. */
    private final Map<ChainId, Site> storages = new ConcurrentHashMap<>();

    public EspRegistries(Chains chains, Map<ChainId, Deployment> deployments) {
        this.chains = chains;
        this.deployments = deployments;
    }

    public Site registry(ChainId chain) {
        Deployment deployment = deployments.get(chains.require(chain));
        if (deployment == null) {
            throw Problem.UNKNOWN_CHAIN.because(
                    "No ESP registry is known on chain " + chain + ". The operator can give one with --esp.");
        }
        return new Site(chain, deployment.registry);
    }

    /** A verified data point. One that is absent is a failure, so no shelf keeps that. */
    public Uni<Bytes> read(ChainId chain, Bytes address, Shelf shelf) {
        Site known = storages.get(chain);
        if (known == null) {
            return storage(chain, BlockTag.LATEST).chain(storage -> readFrom(storage, address, shelf));
        }
        return readFrom(known, address, shelf)
                .onFailure(LintelException.of(Problem.NOT_FOUND))
                .recoverWithUni(absent -> storage(chain, BlockTag.LATEST)
                        .chain(storage -> storage.equals(known)
                                ? Uni.createFrom().failure(absent)
                                : readFrom(storage, address, shelf)));
    }

    public Uni<Royalty> royalty(ChainId chain, Bytes address) {
        Node node = chains.node(chain);
        Registry registry = new Registry(node, registry(chain).contract());
        return node.blockToRead()
                .chain(block -> storage(chain, block)
                        .chain(storage -> Uni.combine()
                                .all()
                                .unis(
                                        Registry.number(
                                                node,
                                                Call.to(storage.contract(), EspFormat.INSTANCE.sizeCall(address)),
                                                block),
                                        registry.publisher(address, block)
                                                .map(found ->
                                                        Optional.of(found).filter(it -> !it.equals(Address.ZERO))),
                                        registry.royalty(address, block))
                                .with((size, publisher, wei) ->
                                        new Royalty(size.longValue(), publisher, wei, block.number()))))
                .invoke(royalty -> {
                    if (royalty.size == 0) {
                        throw absent(address, chain);
                    }
                });
    }

    private Uni<Bytes> readFrom(Site storage, Bytes address, Shelf shelf) {
        EspFormat format = EspFormat.INSTANCE;
        Node.Check<Bytes> verifiedOrEmpty = (index, answer) ->
                EspFormat.dataIn(answer).filter(Bytes::isEmpty).or(() -> format.verified(address, answer));
        return shelf.get(
                        storage,
                        List.of(address),
                        missing -> chains.node(storage.chain())
                                .callAll(
                                        List.of(Call.to(storage.contract(), format.readCall(address))),
                                        BlockTag.LATEST,
                                        verifiedOrEmpty)
                                .invoke(found -> {
                                    if (found.get(0).isEmpty()) {
                                        throw absent(address, storage.chain());
                                    }
                                }))
                .map(found -> found.get(0));
    }

    private Uni<Site> storage(ChainId chain, BlockTag at) {
        Address registry = registry(chain).contract();
        return storageOf(chains.node(chain), registry, at)
                .map(found -> new Site(chain, found.orElseThrow(() -> Registry.notEsp(registry))))
                .invoke(storage -> storages.put(chain, storage));
    }

    /** The storage of a registry, or of a WTTP site, which has the same getter. */
    public static Uni<Optional<Address>> storageOf(Node node, Address contract, BlockTag at) {
        return node.call(storageCall(contract), at)
                .map(result -> Reverts.returned(result, "(address)").map(values -> values.address(0)));
    }

    public static Call storageCall(Address contract) {
        return Call.to(contract, STORAGE.encode());
    }

    private static LintelException absent(Bytes address, ChainId chain) {
        return Problem.NOT_FOUND.because("There is no data point " + address + " on chain " + chain + ".");
    }
}
