package dev.lintel.protocols.names;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import java.util.HashMap;
import java.util.Map;

/** Where each name service's registry is, on the chains that have one. */
public record Registries(Map<ChainId, Address> ens, Map<ChainId, Address> w3ns) {
    static final Address OFFICIAL_ENS = new Address("0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e");

    public static final Registries BUNDLED = new Registries(
            Map.of(ChainId.MAINNET, OFFICIAL_ENS, ChainId.of(17000), OFFICIAL_ENS, ChainId.of(11155111), OFFICIAL_ENS),
            Map.of(ChainId.of(3334), new Address("0xD379B91ac6a93AF106802EB076d16A54E3519CED")));

    /** These registries, with others added or put in their place. */
    public Registries with(Map<ChainId, Address> moreEns, Map<ChainId, Address> moreW3ns) {
        return new Registries(merge(ens, moreEns), merge(w3ns, moreW3ns));
    }

    private static Map<ChainId, Address> merge(Map<ChainId, Address> base, Map<ChainId, Address> over) {
        Map<ChainId, Address> all = new HashMap<>(base);
        all.putAll(over);
        return Map.copyOf(all);
    }
}
