package dev.lintel.protocols.chain;

import dev.lintel.protocols.runtime.Resources;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A chain from the bundled list, with its ERC-3770 short names and its public endpoints. */
public record KnownChain(ChainId id, List<String> shortNames, List<String> endpoints) {
    public static final List<KnownChain> ALL = Resources.text(KnownChain.class, "chains.txt")
            .lines()
            .filter(line -> !line.startsWith("#"))
            .map(line -> List.of(line.split(" +")))
            .map(row -> new KnownChain(
                    new ChainId(new BigInteger(row.get(0))),
                    List.of(row.get(1).split(",")),
                    row.subList(2, row.size())))
            .toList();

    /** The usual short name of a bundled chain. */
    public static Optional<String> nameOf(ChainId chain) {
        return ALL.stream()
                .filter(known -> known.id.equals(chain))
                .map(known -> known.shortNames.get(0))
                .findFirst();
    }

    /** Reads a chain id, or a short name in any letter case. */
    public static Optional<ChainId> idOf(String idOrShortName) {
        return ChainId.tryParse(idOrShortName)
                .or(() -> ALL.stream()
                        .filter(chain -> chain.shortNames.contains(idOrShortName.toLowerCase(Locale.ROOT)))
                        .map(KnownChain::id)
                        .findFirst());
    }
}
