package dev.lintel.standalone.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say how chains are followed. */
final class FollowOptions {
    @Option(
            names = "--follow-rpc",
            paramLabel = "CHAIN=URL",
            description = "An endpoint for the follower alone. Repeatable.")
    List<String> followRpc = new ArrayList<>();

    @Option(names = "--esp", paramLabel = "CHAIN=REGISTRY[@FROM_BLOCK]", description = "The ESP registry of a chain.")
    List<String> esp = new ArrayList<>();
}
