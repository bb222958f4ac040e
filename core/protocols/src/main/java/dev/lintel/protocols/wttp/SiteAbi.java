package dev.lintel.protocols.wttp;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The functions and errors of {@code Web3Site} (npm {@code @wttp/site} 0.5). */
final class SiteAbi {
    static final String HEADER = "((bool,uint8,string),(uint16,bytes32[],uint8,string),(uint16,string))";
    private static final String PROPERTIES = "(bytes2,bytes2,bytes2,bytes2)";
    private static final String REQUEST = "(string,uint256,bytes32)";
    private static final String DATA = "(bytes,uint256,address)[]";

    /** The status, the header, the metadata (properties, size, version, time and header's address) and the ETag. */
    private static final String HEAD =
            "(uint16," + HEADER + ",(" + PROPERTIES + ",uint256,uint256,uint256,bytes32),bytes32)";

    static final String HEAD_RETURNS = "(" + HEAD + ")";

    /** The head, then the data points and their total number. */
    static final String GET_RETURNS = "((" + HEAD + ",(bytes32[],uint256)))";

    static final String OPTIONS_RETURNS = "((uint16,uint16))";

    static final Signature HAS_ROLE = Signature.parse("hasRole(bytes32,address)");
    static final Signature SITE_ADMIN_ROLE = Signature.parse("getSiteAdminRole()");

    static final Signature FORBIDDEN = Signature.parse("_403(string,bytes32)");
    static final Signature NOT_FOUND = Signature.parse("_404(string,bool)");
    static final Signature NOT_ALLOWED = Signature.parse("_405(string,uint16,bool)");

    /** The errors of which only the first argument, the reason, matters. */
    static final Map<Signature, Problem> OTHER_ERRORS = Map.of(
            Signature.parse("_400(string,string)"), Problem.BAD_REQUEST,
            Signature.parse("_402(string,int256)"), Problem.PAYMENT_REQUIRED,
            Signature.parse("_409(string,string)"), Problem.CONFLICT,
            Signature.parse("_410(string)"), Problem.GONE,
            Signature.parse("_416(string,(int256,int256),int256)"), Problem.RANGE_NOT_SATISFIABLE);

    private static final Map<WttpMethod, Signature> FUNCTIONS = Map.of(
            WttpMethod.HEAD, Signature.parse("HEAD(" + REQUEST + ")"),
            WttpMethod.GET, Signature.parse("GET((" + REQUEST + ",(int256,int256)))"),
            WttpMethod.PUT, Signature.parse("PUT((" + REQUEST + "," + PROPERTIES + "," + DATA + "))"),
            WttpMethod.PATCH, Signature.parse("PATCH((" + REQUEST + "," + DATA + "))"),
            WttpMethod.DELETE, Signature.parse("DELETE(" + REQUEST + ")"),
            WttpMethod.OPTIONS, Signature.parse("OPTIONS(string)"),
            WttpMethod.DEFINE, Signature.parse("DEFINE((" + REQUEST + "," + HEADER + "))"));

    private static final Bytes WORD = Bytes.wrap(new byte[32]);
    private static final BigInteger ZERO = BigInteger.ZERO;

    private SiteAbi() {}

    /** The methods that are functions of the site. LOCATE is the gateway's work on a GET, and POST is not implemented. */
    static List<WttpMethod> implemented() {
        return FUNCTIONS.keySet().stream().sorted().toList();
    }

    /**
     * The plainest call of a method: no conditions, and nothing to write. The range (0, 0) means every chunk. No other is
     * ever sent, because the contract's own arithmetic on ranges is off by one.
     */
    static Bytes plainCall(WttpMethod method, String path) {
        Values request = head(path);
        Bytes code = WORD.slice(0, 2);
        Object argument = switch (method) {
            case OPTIONS -> path;
            case GET -> Values.of(request, Values.of(ZERO, ZERO));
            case PUT -> Values.of(request, Values.of(code, code, code, code), Values.of());
            case PATCH -> Values.of(request, Values.of());
            case DEFINE ->
                Values.of(
                        request,
                        Values.of(
                                Values.of(false, ZERO, ""),
                                Values.of(
                                        ZERO,
                                        Values.from(
                                                Stream.of(WttpMethod.values()).map(each -> WORD)),
                                        ZERO,
                                        ""),
                                Values.of(ZERO, "")));
            default -> request;
        };
        return function(method).encode(Values.of(argument));
    }

    static Signature function(WttpMethod method) {
        return requireNonNull(FUNCTIONS.get(method));
    }

    /** A request for a path, with no conditions. */
    static Values head(String path) {
        return Values.of(path, ZERO, WORD);
    }
}
