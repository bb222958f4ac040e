package dev.lintel.standalone.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that a sponsor and its authors both give, on a chain that lacks the published account contract. */
final class DelegateOption {
    @Option(
            names = "--sponsor-delegate",
            paramLabel = "CHAIN=ADDRESS",
            description = "The account contract of sponsored authors (default: ERC-4337's Simple7702Account).")
    List<String> sponsorDelegate = new ArrayList<>();
}
