package dev.lintel.protocols.wttp;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.CallResult;
import dev.lintel.protocols.chain.Log;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.failure.LintelException;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The calldata of writes to a {@code Web3Site}, and the reads that planning them takes. */
public final class SiteCalls {
    public static final Signature CREATE_ROLE = Signature.parse("createResourceRole(bytes32)");
    public static final Signature GRANT_ROLE = Signature.parse("grantRole(bytes32,address)");
    public static final Signature RENOUNCE_ROLE = Signature.parse("renounceRole(bytes32,address)");
    public static final Signature REVOKE_ROLE = Signature.parse("revokeRole(bytes32,address)");

    /** Every write to a path emits it. */
    private static final Signature PATH_WRITTEN = Signature.parse("MetadataUpdated(string)");

    private static final Signature SET_DEFAULT_HEADER = Signature.parse("setDefaultHeader(" + SiteAbi.HEADER + ")");
    private static final Signature REGISTRY = Signature.parse("DPR()");

    private static final List<Signature> WRITES = Stream.concat(
                    Stream.of(WttpMethod.PUT, WttpMethod.PATCH, WttpMethod.DELETE, WttpMethod.DEFINE)
                            .map(SiteAbi::function),
                    Stream.of(
                            SET_DEFAULT_HEADER,
                            CREATE_ROLE,
                            GRANT_ROLE,
                            REVOKE_ROLE,
                            RENOUNCE_ROLE,
                            Signature.parse("changeSiteAdmin(bytes32)")))
            .toList();

    /** A chunk, its place in its file, and who earns from it if it is new. */
    public record Registration(int index, Bytes data, Address publisher) {}

    private SiteCalls() {}

    public static boolean isWrite(Bytes calldata) {
        return WRITES.stream().anyMatch(write -> calldata.startsWith(write.selector()));
    }

    public static boolean uploads(Bytes calldata) {
        return Stream.of(WttpMethod.PUT, WttpMethod.PATCH)
                .anyMatch(method -> calldata.startsWith(SiteAbi.function(method).selector()));
    }

    /** The bytes of each chunk that a PUT or a PATCH sends. */
    public static List<Bytes> chunksIn(Bytes calldata) {
        return Stream.of(WttpMethod.PUT, WttpMethod.PATCH)
                .flatMap(method -> SiteAbi.function(method).match(calldata).stream())
                .map(call -> call.tuple(0))
                .flatMap(request -> request.list(request.members().size() - 1, Values.class).stream())
                .map(chunk -> chunk.bytes(0))
                .toList();
    }

    /** The code that creates a site, given that of {@code Web3Site}. */
    public static Bytes creation(Bytes bytecode, Address owner, Address registry, SiteHeader header) {
        return Bytes.concat(List.of(
                bytecode,
                AbiEncoder.encode(
                        TupleType.parse("(address,address," + SiteAbi.HEADER + ")"),
                        Values.of(owner, registry, header.encode()))));
    }

    public static Bytes get(String path) {
        return SiteAbi.plainCall(WttpMethod.GET, path);
    }

    public static Bytes delete(String path) {
        return SiteAbi.plainCall(WttpMethod.DELETE, path);
    }

    public static Bytes put(String path, FileProperties file, List<Registration> chunks) {
        return request(
                WttpMethod.PUT,
                SiteAbi.head(path),
                Values.of(file.type(), file.charset(), file.encoding(), file.language()),
                encode(chunks));
    }

    public static Bytes patch(String path, List<Registration> chunks) {
        return request(WttpMethod.PATCH, SiteAbi.head(path), encode(chunks));
    }

    public static Bytes define(String path, SiteHeader header) {
        return request(WttpMethod.DEFINE, SiteAbi.head(path), header.encode());
    }

    public static Bytes setDefaultHeader(SiteHeader header) {
        return SET_DEFAULT_HEADER.encode(Values.of(header.encode()));
    }

    /** Reads the answer to a GET, a PUT or a PATCH. */
    public static Optional<StoredFile> fileIn(CallResult result) {
        return Reverts.returned(result, SiteAbi.GET_RETURNS)
                .map(answer -> answer.tuple(0))
                .map(answer -> {
                    Values metadata = answer.tuple(0).tuple(2);
                    Values codes = metadata.tuple(0);
                    return new StoredFile(
                            SiteHeader.decode(answer.tuple(0).tuple(1)),
                            new FileProperties(codes.bytes(0), codes.bytes(1), codes.bytes(2), codes.bytes(3)),
                            metadata.number(1),
                            answer.tuple(1).list(0, Bytes.class));
                });
    }

    /** The path that a log says was written to. */
    public static Optional<String> pathIn(Log log) {
        return Optional.of(log)
                .filter(it -> it.signature().equals(PATH_WRITTEN.topic()))
                .flatMap(it -> AbiDecoder.tryDecode(PATH_WRITTEN.parameters(), it.data()))
                .map(values -> values.string(0));
    }

    /** Empty unless the call is one of WTTP's methods and the revert one of its errors. */
    public static Optional<LintelException> refusal(Bytes calldata, Bytes revert) {
        return SiteAbi.implemented().stream()
                .flatMap(method -> SiteAbi.function(method)
                        .match(calldata)
                        .flatMap(call -> CurrentSites.refusal(revert, method, firstText(call)))
                        .stream())
                .findFirst()
                .map(refused -> refused.problem().because(refused.detail()));
    }

    /** Empty for a contract that is not a site. */
    public static Uni<Optional<Address>> registryOf(Node node, Address site) {
        return read(node, site, REGISTRY.encode(), "(address)").map(found -> found.map(values -> values.address(0)));
    }

    public static Uni<Role> siteAdminRole(Node node, Address site) {
        return read(node, site, SiteAbi.SITE_ADMIN_ROLE.encode(), "(bytes32)")
                .map(found -> found.map(values -> new Role(values.bytes(0))).orElse(Role.ADMIN));
    }

    public static Uni<Boolean> hasRole(Node node, Address site, Role role, Address account) {
        return read(node, site, SiteAbi.HAS_ROLE.encode(role.id(), account), "(bool)")
                .map(found -> found.filter(values -> values.flag(0)).isPresent());
    }

    private static Uni<Optional<Values>> read(Node node, Address site, Bytes calldata, String types) {
        return node.call(Call.to(site, calldata), BlockTag.LATEST).map(result -> Reverts.returned(result, types));
    }

    /** Each method's arguments begin with the path, however deep. */
    private static String firstText(Values arguments) {
        return arguments.members().get(0) instanceof String text ? text : firstText(arguments.tuple(0));
    }

    private static Bytes request(WttpMethod method, Values... members) {
        return SiteAbi.function(method).encode(Values.of(Values.of((Object[]) members)));
    }

    private static Values encode(List<Registration> chunks) {
        return Values.from(
                chunks.stream().map(chunk -> Values.of(chunk.data, BigInteger.valueOf(chunk.index), chunk.publisher)));
    }
}
