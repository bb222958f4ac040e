package dev.lintel.standalone.cli;

import java.util.Optional;
import picocli.CommandLine.Option;

/** The options that say where the gateway is reached. */
final class ListenOptions {
    @Option(names = "--port", paramLabel = "N", description = "The HTTP port (default: 8080).")
    Optional<Integer> port = Optional.empty();

    @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on (default: 127.0.0.1).")
    Optional<String> host = Optional.empty();

    @Option(
            names = "--domain",
            paramLabel = "NAME",
            description = "Sites are served on its subdomains (default: localhost).")
    Optional<String> domain = Optional.empty();

    @Option(
            names = "--data-dir",
            paramLabel = "DIR",
            description = "Where state is kept (default: ~/.lintel, or a temporary folder for the demo).")
    Optional<String> dataDir = Optional.empty();
}
