package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.names.Registries;
import dev.lintel.protocols.verify.ProofBundle;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "verify",
        sortOptions = false,
        description = "Check a proof from /v1/proof with no network, and print the page that it proves.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            " 0:The page is proven",
            " 1:It is not",
            " 2:A wrong option, or a file that is no proof",
            "22:The contract is proven to revert"
        })
public final class VerifyCommand implements Runnable {
    private static final int REVERTS = 22;

    /** Hex doubles a proof, and UTF-16 would again. */
    private static final int LARGEST_FILE = 6 * ProofBundle.MOST_BYTES;

    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(paramLabel = "FILE", description = "The proof, or - for standard input.")
    Path file = Path.of("");

    @Option(
            names = "--block-hash",
            paramLabel = "HASH",
            required = true,
            description = "The hash of the proof's block, from a source that you trust.")
    String blockHash = "";

    @Option(
            names = "--ens",
            paramLabel = "CHAIN=REGISTRY",
            description = "The ENS registry of a chain, in place of the one that the proof names.")
    List<String> ens = new ArrayList<>();

    @Override
    public void run() {
        Bytes hash = Bytes.tryHex(blockHash.strip().toLowerCase(Locale.ROOT).replaceFirst("^(?!0x)", "0x"))
                .filter(it -> it.size() == 32)
                .orElseThrow(() -> new Refusal(Refusal.USAGE, "--block-hash takes 0x and 64 hex digits."));
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        ProofBundle proof = read();
        String subject =
                proof.url() + " at block " + proof.blockNumber() + " (" + hash + ") of chain " + proof.chainId();
        try (LintelClient client = DirectClient.of(launch)) {
            // Once through before anything is printed, since a later chunk's proof may be the wrong one.
            try (SiteResponse page = client.check(proof, hash)) {
                page.body().transferTo(OutputStream.nullOutputStream());
            }
            try (SiteResponse page = client.check(proof, hash)) {
                spec.commandLine()
                        .getErr()
                        .println("Proven: " + subject + " has status " + page.status() + "."
                                + registryNote(proof, launch.chains().registries()));
                page.body().transferTo(new FileOutputStream(java.io.FileDescriptor.out));
            }
        } catch (LintelException failure) {
            throw failure.problem() == Problem.REVERTED
                    ? new Refusal(REVERTS, "Proven: " + subject + " has no page. " + failure.detail())
                    : new Refusal("Not proven. " + failure.detail());
        } catch (IOException failure) {
            throw new Refusal("Cannot write to standard output: " + TextFiles.reason(failure) + ".");
        }
    }

    private ProofBundle read() {
        String name = Text.quote(file.toString());
        try (InputStream in = file.toString().equals("-") ? System.in : Files.newInputStream(file)) {
            byte[] text = in.readNBytes(LARGEST_FILE);
            if (in.read() >= 0) {
                throw new Refusal(Refusal.USAGE, "Cannot use " + name + ": it is larger than any proof.");
            }
            return ProofBundle.read(text);
        } catch (IOException failure) {
            throw new Refusal(Refusal.USAGE, "Cannot read " + name + ": " + TextFiles.reason(failure) + ".");
        } catch (LintelException malformed) {
            throw new Refusal(Refusal.USAGE, "Cannot use " + name + ". " + malformed.detail());
        }
    }

    private static String registryNote(ProofBundle proof, Registries known) {
        return Stream.of(
                        known.ens().containsKey(proof.chainId()) ? null : proof.ens(),
                        known.w3ns().containsKey(proof.chainId()) ? null : proof.w3ns())
                .filter(Objects::nonNull)
                .map(registry -> " Any name is by the registry " + registry + ", which the proof itself names.")
                .collect(Collectors.joining());
    }
}
