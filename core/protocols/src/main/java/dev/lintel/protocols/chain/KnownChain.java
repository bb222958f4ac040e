package dev.lintel.protocols.chain;

import dev.lintel.protocols.runtime.Resources;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A chain from the bundled list, with its ERC-3770 short names and its public endpoints. */
public record KnownChain(ChainId id, List<String> shortNames, List<String> endpoints) {
    public static final List<KnownChain> ALL = rows("chains.txt")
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

    /** Reads a chain id, or a short name in any letter case: a bundled one, or else one of the public chain list. */
    public static Optional<ChainId> idOf(String idOrShortName) {
        return ChainId.tryParse(idOrShortName).or(() -> {
            String name = idOrShortName.toLowerCase(Locale.ROOT);
            return ALL.stream()
                    .filter(chain -> chain.shortNames.contains(name))
                    .map(KnownChain::id)
                    .findFirst()
                    .or(() -> Optional.ofNullable(PublicList.IDS.get(name)));
        });
    }

    /** Some thousands of names, which are read only when one is needed. */
    private static final class PublicList {
        static final Map<String, ChainId> IDS = rows("short-names.txt")
                .collect(Collectors.toUnmodifiableMap(
                        row -> row.get(1), row -> new ChainId(new BigInteger(row.get(0)))));
    }

    private static Stream<List<String>> rows(String file) {
        return Resources.text(KnownChain.class, file)
                .lines()
                .filter(line -> !line.startsWith("#"))
                .map(line -> List.of(line.split(" +")));
    }
}
