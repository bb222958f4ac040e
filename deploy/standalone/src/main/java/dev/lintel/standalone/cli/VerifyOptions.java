package dev.lintel.standalone.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say how far a node is believed. */
final class VerifyOptions {
    @Option(names = "--verify", description = "Work each page out from proofs, so that a node cannot change it.")
    boolean verify;

    @Option(
            names = "--anchor",
            paramLabel = "CHAIN=URL",
            description = "An endpoint whose block hashes count. Repeat it for more, of which most must agree.")
    List<String> anchor = new ArrayList<>();

    @Option(names = "--verified-only", description = "Refuse the pages that cannot be verified.")
    boolean verifiedOnly;
}
