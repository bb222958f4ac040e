package dev.lintel.tests.rig;

import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.wttp.WttpMethod;
import java.math.BigInteger;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The published {@code Web3Site} on a dev chain, written to by its owner. Its points have no publisher, so no royalty. */
public record WttpSite(DevChain chain, Address address) {
    public static final Bytes ADMIN = Bytes.wrap(new byte[32]);
    public static final Bytes PUBLIC = Bytes.fromHex("0x" + "ff".repeat(32));

    /** Type, charset, encoding and language. */
    public static final String PLAIN_TEXT = "7470 0000 6964 0000";

    private static final String HEADER = "((bool,uint8,string),(uint16,bytes32[],uint8,string),(uint16,string))";
    private static final String REQUEST = "(string,uint256,bytes32)";
    private static final String DATA = "(bytes,uint256,address)[]";

    /** A header, which starts as every method on, reads public and writes the admin's. */
    public static final class Rules {
        private final Map<WttpMethod, Bytes> roles =
                new EnumMap<>(Map.of(WttpMethod.HEAD, PUBLIC, WttpMethod.GET, PUBLIC, WttpMethod.OPTIONS, PUBLIC));
        private int methods = 511;
        private Values cache = Values.of(false, BigInteger.ZERO, "");
        private Values cors = Values.of(BigInteger.ONE, "");
        private Values redirect = Values.of(BigInteger.ZERO, "");

        public Rules role(WttpMethod method, Bytes role) {
            roles.put(method, role);
            return this;
        }

        public Rules only(WttpMethod... on) {
            methods = Stream.of(on)
                    .mapToInt(method -> 1 << List.of(WttpMethod.values()).indexOf(method))
                    .sum();
            return this;
        }

        public Rules cache(boolean immutable, int preset, String custom) {
            cache = Values.of(immutable, BigInteger.valueOf(preset), custom);
            return this;
        }

        public Rules cors(int preset, String custom) {
            cors = Values.of(BigInteger.valueOf(preset), custom);
            return this;
        }

        public Rules redirect(int code, String location) {
            redirect = Values.of(BigInteger.valueOf(code), location);
            return this;
        }

        private Values encoded() {
            Values origins =
                    Values.from(Stream.of(WttpMethod.values()).map(method -> roles.getOrDefault(method, ADMIN)));
            return Values.of(
                    cache, Values.of(BigInteger.valueOf(methods), origins, cors.number(0), cors.string(1)), redirect);
        }
    }

    public static WttpSite deploy(Esp esp) {
        return deploy(esp, Anvil.OWNER);
    }

    public static WttpSite deploy(Esp esp, Address owner) {
        return new WttpSite(
                esp.chain(),
                esp.chain()
                        .deploy(
                                "Web3Site",
                                "(address,address," + HEADER + ")",
                                owner,
                                esp.registry(),
                                new Rules().encoded()));
    }

    public static String hostOf(DevChain chain, Address site) {
        return site + "." + chain.id + ".wttp.localhost";
    }

    public String url() {
        return "wttp://" + address + ":" + chain.id;
    }

    public String host() {
        return hostOf(chain, address);
    }

    public WttpSite put(String path, String... chunks) {
        return put(path, PLAIN_TEXT, Stream.of(chunks).map(Bytes::utf8).toList());
    }

    public WttpSite put(String path, String properties, List<Bytes> chunks) {
        Values codes = Values.from(Stream.of(properties.split(" ")).map(code -> Bytes.fromHex("0x" + code)));
        Values data = Values.from(IntStream.range(0, chunks.size()).mapToObj(i -> chunk(i, chunks.get(i))));
        return send(
                "PUT((" + REQUEST + ",(bytes2,bytes2,bytes2,bytes2)," + DATA + "))",
                Values.of(request(path), codes, data));
    }

    public WttpSite patch(String path, int index, String data) {
        return patch(path, index, Bytes.utf8(data));
    }

    public WttpSite patch(String path, int index, Bytes data) {
        return send("PATCH((" + REQUEST + "," + DATA + "))", Values.of(request(path), Values.of(chunk(index, data))));
    }

    public WttpSite delete(String path) {
        return send("DELETE(" + REQUEST + ")", request(path));
    }

    public WttpSite define(String path, Rules rules) {
        return send("DEFINE((" + REQUEST + "," + HEADER + "))", Values.of(request(path), rules.encoded()));
    }

    public WttpSite byDefault(Rules rules) {
        return send("setDefaultHeader(" + HEADER + ")", rules.encoded());
    }

    public WttpSite grant(Bytes role, Address account) {
        return send("grantRole(bytes32,address)", role, account);
    }

    public WttpSite send(String function, Object... arguments) {
        chain.send(address, function, arguments);
        return this;
    }

    private static Values request(String path) {
        return Values.of(path, BigInteger.ZERO, ADMIN);
    }

    private static Values chunk(int index, Bytes data) {
        return Values.of(data, BigInteger.valueOf(index), Address.ZERO);
    }
}
