package dev.lintel.standalone.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options that say how chains are reached. */
final class ChainOptions {
    @Option(
            names = "--rpc",
            paramLabel = "CHAIN=URL",
            description =
                    "An RPC endpoint (http or ws). Repeat it for more, in order of preference. With none, bundled public ones are used.")
    List<String> rpc = new ArrayList<>();

    @Option(names = "--ens", paramLabel = "CHAIN=REGISTRY", description = "The ENS registry of a chain.")
    List<String> ens = new ArrayList<>();

    @Option(names = "--w3ns", paramLabel = "CHAIN=REGISTRY", description = "The W3NS registry of a chain.")
    List<String> w3ns = new ArrayList<>();

    @Option(
            names = "--near",
            paramLabel = "NETWORK=URL",
            description = "An RPC endpoint of NEAR's mainnet or testnet. Repeatable.")
    List<String> near = new ArrayList<>();

    @Option(names = "--ipfs-gateway", paramLabel = "URL", description = "Where ipfs:// leads. Repeatable.")
    List<String> ipfsGateway = new ArrayList<>();

    @Option(names = "--arweave-gateway", paramLabel = "URL", description = "Where ar:// leads. Repeatable.")
    List<String> arweaveGateway = new ArrayList<>();

    @Option(
            names = "--gas-cap",
            paramLabel = "CHAIN=GAS",
            description = "The most gas for one transaction (default: 16777216).")
    List<String> gasCap = new ArrayList<>();

    @Option(
            names = "--allow-private-targets",
            description = "Let URLs that a contract chose reach private addresses. For development.")
    boolean allowPrivateTargets;

    @Option(names = "--config", paramLabel = "FILE", description = "A properties file with more settings.")
    Optional<String> config = Optional.empty();
}
