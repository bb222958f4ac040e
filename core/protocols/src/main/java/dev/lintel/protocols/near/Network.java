package dev.lintel.protocols.near;

import dev.lintel.protocols.chain.ChainId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A NEAR network. Its number is the one in the list of EIP-155 chains, and names it in the cache and in metrics. */
public enum Network {
    MAINNET(397),
    TESTNET(398);

    private final int number;

    Network(int number) {
        this.number = number;
    }

    public static Optional<Network> named(String word) {
        return Stream.of(values())
                .filter(network -> network.word().equals(word))
                .findFirst();
    }

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    public ChainId chain() {
        return ChainId.of(number);
    }

    /** The preferred one of {@link #publicEndpoints}. */
    public String publicEndpoint() {
        return publicEndpoints().get(0);
    }

    public List<String> publicEndpoints() {
        return this == MAINNET
                ? List.of("https://free.rpc.fastnear.com", "https://near.drpc.org")
                : List.of("https://test.rpc.fastnear.com", "https://near-testnet.drpc.org");
    }
}
