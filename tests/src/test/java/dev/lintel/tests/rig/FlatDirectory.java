package dev.lintel.tests.rig;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import java.math.BigInteger;

/** EthStorage's published site contract, with its files in calldata mode. It is in manual mode, and has no events. */
public record FlatDirectory(DevChain chain, Address address) {
    public static FlatDirectory deploy(DevChain chain) {
        return new FlatDirectory(
                chain,
                chain.deploy(
                        "FlatDirectory",
                        "(uint8,uint32,address)",
                        BigInteger.ZERO,
                        BigInteger.valueOf(130_044),
                        Address.ZERO));
    }

    public Site site() {
        return new Site(chain.id, address);
    }

    /** The contract stores the bytes as they are, as the code of an account of their own. */
    public void write(String path, Bytes body) {
        chain.send(
                address,
                "writeChunkByCalldata(bytes,uint256,bytes)",
                Bytes.utf8(path.substring(1)),
                BigInteger.ZERO,
                body);
    }
}
