package dev.lintel.protocols.wttp;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.abi.Reverts;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.esp.PointFormat;
import dev.lintel.protocols.resource.Header;
import dev.lintel.protocols.resource.Headers;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sites of WTTP 2, built on {@code TW3Site} (npm {@code wttp-handler} 2.0). They refuse with a status in their answer, and leave checking GET to the gateway. */
public class Version2Sites implements Generation {
    private static final PointFormat FORMAT = new Version2Format();
    private static final PropertyCodes CODES = new PropertyCodes(Version2Sites.class, "properties-2.txt");
    private static final Signature LOCATE = Signature.parse("LOCATE((string,string))");

    private static final List<String> METHODS = List.of(
            "GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS", "CONNECT", "TRACE", "LOCATE", "DEFINE", "PATH");

    /** The members of a header's cache part, in order. Each is a flag or a number of seconds. */
    private static final List<String> DIRECTIVES = List.of(
            "max-age",
            "s-maxage",
            "no-store",
            "no-cache",
            "immutable",
            "must-revalidate",
            "proxy-revalidate",
            "stale-while-revalidate",
            "stale-if-error",
            "public",
            "private");

    /** The cache part, the methods, the redirect and the resource's admin. */
    private static final String HEADER =
            "((uint256,uint256,bool,bool,bool,bool,bool,uint256,uint256,bool,bool),uint16,(uint16,string),bytes32)";

    /** The head (status line; header; size, version and time; the first point's size and codes; ETag), the storage and the points. */
    private static final String LOCATE_RETURNS = "((((string,uint16)," + HEADER
            + ",(uint256,uint256,uint256),(uint256,(bytes2,bytes2,bytes2)),bytes32),address,bytes32[]))";

    private static final List<Signature> PATH_EVENTS = Stream.of(
                    "HeaderUpdated(string," + HEADER + ",(uint16,string))",
                    "ResourceCreated(string,uint256,address)",
                    "ResourceUpdated(string,uint256,address)",
                    "ResourceDeleted(string)")
            .map(Signature::parse)
            .toList();

    @Override
    public int number() {
        return 2;
    }

    @Override
    public PointFormat format() {
        return FORMAT;
    }

    @Override
    public List<Signature> pathEvents() {
        return PATH_EVENTS;
    }

    @Override
    public Uni<Optional<Description>> describe(
            Node node, Address site, String path, WttpMethod method, BlockRef block) {
        return node.call(Call.to(site, LOCATE.encode((Object) Values.of("WTTP/2.0", path))), block)
                .map(result -> Reverts.returned(Reverts.unlessOutOfGas(result), LOCATE_RETURNS)
                        .map(answer -> describe(answer.tuple(0), path, method)));
    }

    private static Description describe(Values answer, String path, WttpMethod method) {
        Values head = answer.tuple(0);
        Values header = head.tuple(1);
        int status = head.tuple(0).number(1).intValue();
        String allow = WttpMethod.allow(header.number(1), METHODS);
        if (!header.number(1).testBit(METHODS.indexOf(method.name()))
                || (status == 405 && method != WttpMethod.OPTIONS)) {
            return Description.Refused.methodNotAllowed(
                    method, path, "its header leaves out that method, HEAD or LOCATE", allow);
        }
        if (method == WttpMethod.OPTIONS) {
            return Description.Found.bodiless(204, Headers.of("Allow", allow));
        }
        if (status == 404) {
            return Description.Refused.notFound(path);
        }
        List<Header> headers = new ArrayList<>(List.of(
                new Header("Cache-Control", cacheControl(header.tuple(0))),
                new Header("Access-Control-Allow-Origin", "*")));
        if (header.tuple(2).number(0).signum() != 0) {
            return SiteHeaders.redirect(header.tuple(2), headers);
        }
        Values codes = head.tuple(3).tuple(1);
        headers.addAll(SiteHeaders.ofFile(
                CODES.contentType(codes.bytes(0), codes.bytes(1), path),
                head.bytes(4),
                head.tuple(2).number(2)));
        BigInteger size = head.tuple(2).number(0);
        return new Description.Found(
                size.signum() == 0 ? 204 : 200,
                Headers.untrusted(headers),
                "",
                size,
                answer.address(1),
                answer.list(2, Bytes.class));
    }

    private static String cacheControl(Values cache) {
        return IntStream.range(0, DIRECTIVES.size())
                .filter(i -> !cache.members().get(i).equals(false)
                        && !cache.members().get(i).equals(BigInteger.ZERO))
                .mapToObj(i ->
                        DIRECTIVES.get(i) + (cache.members().get(i) instanceof BigInteger seconds ? "=" + seconds : ""))
                .collect(joining(", "));
    }
}
