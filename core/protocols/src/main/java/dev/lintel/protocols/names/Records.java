package dev.lintel.protocols.names;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.ReadAhead;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Parties;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The records of one name, read from wherever its resolver keeps them. */
final class Records {
    static final String CONTENT_CONTRACT = "contentcontract";

    private static final Signature RESOLVER = Signature.parse("resolver(bytes32)");
    private static final Signature RESOLVE = Signature.parse("resolve(bytes,bytes)");
    private static final Signature SUPPORTS = Signature.parse("supportsInterface(bytes4)");
    private static final Signature ADDR = Signature.parse("addr(bytes32)");
    private static final Signature TEXT = Signature.parse("text(bytes32,string)");
    private static final Signature CONTENT_HASH = Signature.parse("contenthash(bytes32)");
    private static final Signature WEB_HANDLER = Signature.parse("webHandler(bytes32)");
    private static final Signature GATEWAY_ERROR = Signature.parse("HttpError(uint16,string)");
    private static final Address UNIVERSAL_RESOLVER = new Address("0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe");

    private static final int LARGEST_RECORD = 8192;

    private final ReadAhead node;
    private final OffchainCalls offchain;
    private final DomainName name;
    private final Address registry;
    private final Uni<Optional<Resolver>> resolver;

    /** {@code wrapped} says whether questions go inside {@code resolve(name, data)}, as ENSIP-10 has it */
    record Resolver(Address address, boolean wrapped) {}

    Records(Node node, OffchainCalls offchain, Address registry, DomainName name) {
        this.node = new ReadAhead(node);
        this.registry = registry;
        this.offchain = offchain;
        this.name = name;
        this.resolver = find(registry).memoize().indefinitely();
    }

    /** Starts to ask for what a site's name needs, of the resolver that it is likely to have. Gives the one that it has. */
    Uni<Optional<Resolver>> findSite(Optional<Resolver> last, boolean w3ns) {
        List<Bytes> questions = List.of(
                w3ns ? WEB_HANDLER.encode(name.node()) : TEXT.encode(name.node(), CONTENT_CONTRACT),
                ADDR.encode(name.node()));
        Optional<Resolver> likely = last.or(() -> Optional.of(new Resolver(UNIVERSAL_RESOLVER, true))
                .filter(any -> registry.equals(Registries.OFFICIAL_ENS)));
        return Parties.with(parties -> {
            BiConsumer<Resolver, Bytes> start =
                    (at, data) -> node.start(Call.to(at.address, data), BlockTag.LATEST, LARGEST_RECORD, parties);
            Consumer<Resolver> askAll = at -> questions.forEach(question -> start.accept(at, framed(at, question)));
            likely.ifPresent(askAll);
            likely.filter(at -> !at.address.equals(UNIVERSAL_RESOLVER))
                    .ifPresent(at -> start.accept(at, SUPPORTS.encode(RESOLVE.selector())));
            return resolver.invoke(found -> found.ifPresent(askAll));
        });
    }

    Uni<Optional<Address>> address() {
        return ask(ADDR.encode(name.node())).map(Records::asAddress);
    }

    Uni<Optional<Address>> webHandler() {
        return ask(WEB_HANDLER.encode(name.node())).map(Records::asAddress);
    }

    Uni<Optional<Bytes>> contentHash() {
        return askIfSet(CONTENT_HASH.encode(name.node()))
                .map(answer -> first("(bytes)", answer).map(values -> values.bytes(0)));
    }

    Uni<Optional<String>> text(String key) {
        return askIfSet(TEXT.encode(name.node(), key))
                .map(answer -> first("(string)", answer)
                        .map(values -> values.string(0).strip())
                        .filter(text -> !text.isEmpty()));
    }

    /** The Universal Resolver only knows the official registry, and not every chain with that registry has it. */
    private Uni<Optional<Resolver>> find(Address registry) {
        if (!registry.equals(Registries.OFFICIAL_ENS)) {
            return walkUp(registry, name);
        }
        return node.codeIfOffered(UNIVERSAL_RESOLVER, BlockTag.LATEST)
                .chain(code -> code.orElse(Bytes.EMPTY).isEmpty()
                        ? walkUp(registry, name)
                        : Uni.createFrom().item(Optional.of(new Resolver(UNIVERSAL_RESOLVER, true))));
    }

    /** ENSIP-10: the nearest resolver at or above the name. One that is above it must take wildcards. */
    private Uni<Optional<Resolver>> walkUp(Address registry, DomainName level) {
        return plainCall(registry, RESOLVER.encode(level.node()))
                .map(Records::asAddress)
                .chain(found -> {
                    if (found.isEmpty()) {
                        return level.parent()
                                .map(parent -> walkUp(registry, parent))
                                .orElse(Uni.createFrom().item(Optional.empty()));
                    }
                    return plainCall(found.get(), SUPPORTS.encode(RESOLVE.selector()))
                            .map(answer -> {
                                boolean wildcards = first("(bool)", answer).equals(Optional.of(Values.of(true)));
                                return Optional.of(new Resolver(found.get(), wildcards))
                                        .filter(it -> wildcards || level.node().equals(name.node()));
                            });
                });
    }

    /** Gateways answer 404 for a record that is not set. */
    private Uni<Bytes> askIfSet(Bytes question) {
        return ask(question).onFailure(LintelException.of(Problem.UNKNOWN_NAME)).recoverWithItem(Bytes.EMPTY);
    }

    /** The resolver's answer, which is empty if there is no resolver or it does not keep such records. */
    private Uni<Bytes> ask(Bytes question) {
        return resolver.chain(found ->
                found.map(at -> ask(at, question)).orElse(Uni.createFrom().item(Bytes.EMPTY)));
    }

    private Uni<Bytes> ask(Resolver at, Bytes question) {
        Uni<Bytes> answer =
                offchain.call(node, at.address, framed(at, question)).map(Records::returned);
        return at.wrapped
                ? answer.map(outer ->
                        first("(bytes)", outer).map(values -> values.bytes(0)).orElse(Bytes.EMPTY))
                : answer;
    }

    private Bytes framed(Resolver at, Bytes question) {
        return at.wrapped ? RESOLVE.encode(name.wireForm(), question) : question;
    }

    private Uni<Bytes> plainCall(Address contract, Bytes data) {
        return node.call(Call.to(contract, data), BlockTag.LATEST).map(Records::returned);
    }

    private static Bytes returned(CallResult result) {
        if (Reverts.unlessOutOfGas(result) instanceof CallResult.Reverted revert) {
            GATEWAY_ERROR
                    .match(revert.data())
                    .filter(error -> error.number(0).intValue() / 100 != 4)
                    .ifPresent(error -> {
                        throw Problem.TARGET_FAILED.because(
                                "The name's off-chain gateway answered HTTP " + error.number(0) + ".");
                    });
            return Bytes.EMPTY;
        }
        return Reverts.dataOrFail(result);
    }

    private static Optional<Address> asAddress(Bytes answer) {
        return first("(address)", answer)
                .map(values -> values.address(0))
                .filter(address -> !address.equals(Address.ZERO));
    }

    private static Optional<Values> first(String type, Bytes answer) {
        return AbiDecoder.tryDecode(TupleType.parse(type), answer);
    }
}
