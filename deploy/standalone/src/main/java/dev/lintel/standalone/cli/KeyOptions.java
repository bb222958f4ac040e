package dev.lintel.standalone.cli;

import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Terminals;
import dev.lintel.standalone.send.Report;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options of the commands that send transactions. */
final class KeyOptions {
    static final String FOOTER = "%nThe key comes from --keystore, or else from " + Keystore.KEY
            + ". The keystore's password is asked for, or comes from " + Keystore.PASSWORD + ".";

    @Option(
            names = "--keystore",
            paramLabel = "FILE",
            description = "A version 3 keystore, as geth, ethers and cast write.")
    Optional<Path> keystore = Optional.empty();

    @Option(
            names = {"-y", "--yes"},
            description = "Do not ask before sending.")
    boolean yes;

    Report report(CommandLine.Model.CommandSpec command) {
        return new Report(command.commandLine().getOut(), Terminals.find(), !yes);
    }
}
