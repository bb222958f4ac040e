package dev.lintel.tests.rig;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import java.math.BigInteger;
import java.util.stream.Stream;

/** The {@code Pages} fixture: a site whose answers and events the test chooses. Headers are "Name: value". */
public record Pages(DevChain chain, Address address) {
    public static final String EVENTS = "Cache-control: evm-events";

    private static final String PARAMETERS = "(string,uint256,bytes,(string,string)[])";

    public static final Signature PUT = Signature.parse("put" + PARAMETERS);

    public static Pages deploy(DevChain chain) {
        return new Pages(chain, chain.deploy("Pages"));
    }

    public Site site() {
        return new Site(chain.id, address);
    }

    /** Changes a page and emits its event. */
    public JsonNode put(String path, String body, String... headers) {
        return chain.send(address, "put" + PARAMETERS, path, BigInteger.valueOf(200), Bytes.utf8(body), pairs(headers));
    }

    /** Changes a page and emits nothing. */
    public Pages set(String path, String body, String... headers) {
        return set(path, 200, Bytes.utf8(body), headers);
    }

    public Pages set(String path, int status, Bytes body, String... headers) {
        chain.send(address, "set" + PARAMETERS, path, BigInteger.valueOf(status), body, pairs(headers));
        return this;
    }

    public JsonNode clear(String... paths) {
        return chain.send(address, "clear(string[])", Values.of((Object[]) paths));
    }

    private static Values pairs(String... headers) {
        return Values.from(Stream.of(headers).map(header -> Values.of((Object[]) header.split(": ", 2))));
    }

    /** A call of about so many bytes, which clears a path that no one reads. */
    public static Bytes clearing(int bytes) {
        return Signature.parse("clear(string[])").encode(Values.of(Values.of("/" + "x".repeat(bytes))));
    }
}
