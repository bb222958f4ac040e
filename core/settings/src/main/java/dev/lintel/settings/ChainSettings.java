package dev.lintel.settings;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.esp.EspRegistries;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.rpc.EndpointUrl;
import dev.lintel.protocols.rpc.RpcPool;
import dev.lintel.protocols.sponsor.EntryPoint;
import dev.lintel.protocols.write.Author;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The {@code CHAIN=VALUE} settings, parsed. A wrong one throws {@link IllegalArgumentException} with a sentence.
 *
 * @param named the chains that are always followed; empty when chains are followed on demand
 */
public record ChainSettings(
        Set<ChainId> named,
        Map<ChainId, List<EndpointUrl>> endpoints,
        Map<ChainId, List<EndpointUrl>> followEndpoints,
        Registries registries,
        Map<ChainId, EspRegistries.Deployment> esp,
        Map<ChainId, List<AllowedCall>> relayAllowed,
        Map<ChainId, Long> gasCaps,
        Map<ChainId, List<EndpointUrl>> anchors,
        Map<ChainId, Sponsorship> sponsored,
        Map<ChainId, Address> delegates) {
    public static ChainSettings of(Settings settings) {
        Map<ChainId, List<EndpointUrl>> given = byChain("rpc", settings.rpc(), "URL", EndpointUrl::parse);
        Map<ChainId, List<EndpointUrl>> endpoints = given.isEmpty() ? RpcPool.bundledEndpoints() : given;
        Map<ChainId, List<EndpointUrl>> follow = new LinkedHashMap<>(endpoints);
        byChain("follow-rpc", settings.followRpc(), "URL", EndpointUrl::parse).forEach((chain, urls) -> {
            requireEndpoint("follow-rpc", chain, endpoints.keySet());
            follow.put(chain, urls);
        });
        Map<ChainId, EspRegistries.Deployment> esp = new HashMap<>(EspRegistries.BUNDLED);
        // Naming a bundled registry again does not lose its first block.
        registries("esp", settings.esp(), EspRegistries.Deployment::parse)
                .forEach((chain, own) -> esp.merge(
                        chain,
                        own,
                        (bundled, same) ->
                                own.fromBlock() == 0 && own.registry().equals(bundled.registry()) ? bundled : own));
        return new ChainSettings(
                settings.follow().onDemand() ? Set.of() : given.keySet(),
                endpoints,
                follow,
                Registries.BUNDLED.with(
                        registries("ens", settings.ens(), Address::new),
                        registries("w3ns", settings.w3ns(), Address::new)),
                esp,
                byChain("relay-allow", settings.relayAllow(), "CONTRACT[:SELECTOR]", AllowedCall::parse),
                oneEach("gas-cap", settings.gasCap(), "GAS", ChainSettings::gas),
                anchors(settings, endpoints.keySet()),
                sponsored(settings, endpoints.keySet()),
                oneEach("sponsor-delegate", settings.sponsorDelegate(), "ADDRESS", Address::new));
    }

    /** What the operator must be told if reads are verified and some chains have no anchors. */
    public Optional<String> selfAnchored() {
        List<String> chains = endpoints.keySet().stream()
                .filter(chain -> !anchors.containsKey(chain))
                .map(ChainId::toString)
                .sorted()
                .toList();
        return chains.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        "With no --anchor, the node of " + (chains.size() == 1 ? "chain " : "each of the chains ")
                                + String.join(", ", chains)
                                + " is its own anchor. Its answers must match the blocks that it names, but it can still make up a block, and with it any page, or name an old one.");
    }

    /** An endpoint that is given twice has one vote. */
    private static Map<ChainId, List<EndpointUrl>> anchors(Settings settings, Set<ChainId> chains) {
        Map<ChainId, List<EndpointUrl>> anchors = new LinkedHashMap<>();
        byChain("anchor", settings.anchor(), "URL", url -> Map.entry(url, EndpointUrl.parse(url)))
                .forEach((chain, urls) -> {
                    requireEndpoint("anchor", chain, chains);
                    anchors.put(
                            chain,
                            List.copyOf(urls.stream()
                                    .collect(Collectors.toMap(
                                            Map.Entry::getKey,
                                            Map.Entry::getValue,
                                            (first, again) -> first,
                                            LinkedHashMap::new))
                                    .values()));
                });
        return anchors;
    }

    private static Map<ChainId, Sponsorship> sponsored(Settings settings, Set<ChainId> chains) {
        Map<ChainId, Sponsorship> sponsored = new LinkedHashMap<>();
        byChain("sponsor", settings.sponsor(), "SITE:WEI_A_DAY", Sponsorship::parse)
                .forEach((chain, sites) -> {
                    requireEndpoint("sponsor", chain, chains);
                    sponsored.put(chain, Sponsorship.of(sites));
                });
        return sponsored;
    }

    private static void requireEndpoint(String option, ChainId chain, Set<ChainId> chains) {
        if (!chains.contains(chain)) {
            throw new IllegalArgumentException(
                    "--" + option + " names chain " + chain + ", which has no --rpc endpoint.");
        }
    }

    /** Throws if nothing is sponsored on the chain. */
    public Sponsorship sponsorship(ChainId chain) {
        return Optional.ofNullable(sponsored.get(chain))
                .orElseThrow(() -> Problem.FORBIDDEN.because("This gateway sponsors no site on chain " + chain + "."));
    }

    /** The account contract that a sponsored author delegates to. */
    public Address delegate(ChainId chain) {
        return delegates.getOrDefault(chain, EntryPoint.ACCOUNT);
    }

    public long gasCap(ChainId chain) {
        return gasCaps.getOrDefault(chain, Author.DEFAULT_GAS_CAP);
    }

    private static long gas(String text) {
        if (!text.matches("[1-9][0-9]{6,11}")) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not a whole number of gas, of a million or more");
        }
        return Long.parseLong(text);
    }

    private static <T> Map<ChainId, T> registries(
            String option, Optional<List<String>> pairs, Function<String, T> parser) {
        return oneEach(option, pairs, "REGISTRY", parser);
    }

    private static <T> Map<ChainId, T> oneEach(
            String option, Optional<List<String>> pairs, String what, Function<String, T> parser) {
        Map<ChainId, T> chosen = new HashMap<>();
        byChain(option, pairs, what, parser).forEach((chain, values) -> {
            if (Set.copyOf(values).size() > 1) {
                throw new IllegalArgumentException("--" + option + " gives more than one "
                        + what.toLowerCase(Locale.ROOT) + " for chain " + chain + ".");
            }
            chosen.put(chain, values.get(0));
        });
        return chosen;
    }

    /** No message repeats a pair that it cannot read, since that may be a URL with a key in it. */
    private static <T> Map<ChainId, List<T>> byChain(
            String option, Optional<List<String>> pairs, String what, Function<String, T> parser) {
        Map<ChainId, List<T>> values = new LinkedHashMap<>();
        for (String pair : pairs.orElse(List.of())) {
            String[] parts = pair.split("=", 2);
            Optional<ChainId> chain = KnownChain.idOf(parts[0].strip());
            if (parts.length < 2 || chain.isEmpty()) {
                throw new IllegalArgumentException("--" + option + " takes CHAIN=" + what
                        + ", where CHAIN is an id such as 1 or a short name such as eth.");
            }
            try {
                values.computeIfAbsent(chain.get(), key -> new ArrayList<>()).add(parser.apply(parts[1].strip()));
            } catch (IllegalArgumentException wrong) {
                throw new IllegalArgumentException(
                        "--" + option + " for chain " + chain.get() + ": " + wrong.getMessage() + ".", wrong);
            }
        }
        return values;
    }
}
