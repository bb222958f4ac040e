package dev.lintel.standalone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Verdict;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Exit codes are curl's, where curl has one for the case. */
@CommandLine.Command(
        name = "get",
        sortOptions = false,
        description = "Print one resource, read straight from the chain.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            " 0:The site answered, with any status",
            " 2:A wrong option",
            " 3:A malformed URL",
            " 6:An unknown name, chain or contract",
            " 7:The node or a name's gateway failed",
            " 8:An answer that cannot be decoded, or a wrong proof",
            "22:A revert, or with --fail a status of 400 or more",
            "23:The output could not be written",
            "28:The node timed out",
            "60:With --verified-only, a page that cannot be verified",
            "63:Over a limit"
        })
public final class GetCommand implements Runnable {
    private static final int HTTP_ERROR = 22;
    private static final int WRITE_ERROR = 23;

    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(paramLabel = "URL", description = "A web3://, wttp:// or web4:// URL.")
    String url = "";

    @Option(
            names = {"-i", "--include"},
            description = "Print the status and headers before the body.")
    boolean include;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to a file, which is replaced only if all goes well.")
    Optional<Path> output = Optional.empty();

    @Option(
            names = {"-f", "--fail"},
            description = "Fail, and print no body, if the status is 400 or more.")
    boolean fail;

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @CommandLine.Mixin
    VerifyOptions verify = new VerifyOptions();

    @Override
    public void run() {
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Consumer<String> note = sentence -> spec.commandLine().getErr().println("lintel: " + sentence);
        launch.chains().selfAnchored().filter(any -> launch.settings().verify()).ifPresent(note);
        try (LintelClient client = DirectClient.of(launch);
                SiteResponse response = client.get(url)) {
            response.headers()
                    .first(Verdict.HEADER)
                    .filter(verdict -> !verdict.equals(Verdict.PROOF))
                    .ifPresent(verdict -> note.accept(Verdict.HEADER + ": " + verdict));
            if (fail && response.status() >= 400) {
                throw new Refusal(HTTP_ERROR, "The site answered with status " + response.status() + ".");
            }
            write(response);
        } catch (LintelException failure) {
            throw new Refusal(exitCode(failure.problem()), failure.detail());
        } catch (IOException failure) {
            throw new Refusal(
                    WRITE_ERROR,
                    "Cannot write to " + output.map(Path::toString).orElse("standard output") + ": "
                            + TextFiles.reason(failure) + ".");
        }
    }

    private void write(SiteResponse response) throws IOException {
        Path target = output.filter(path -> !path.toString().equals("-")).orElse(null);
        if (target == null) {
            // Not System.out, which hides a closed pipe.
            copy(response, new FileOutputStream(java.io.FileDescriptor.out));
        } else if (Files.exists(target) && !Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS)) {
            copyToFile(response, target);
        } else {
            Path partial = target.resolveSibling(".lintel-" + UUID.randomUUID());
            try {
                copyToFile(response, partial);
                Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        }
    }

    private void copyToFile(SiteResponse response, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            copy(response, out);
        }
    }

    private void copy(SiteResponse response, OutputStream out) throws IOException {
        if (include) {
            Headers headers = response.headers()
                    .without(name -> name.startsWith("web3-") && !name.equalsIgnoreCase(Verdict.HEADER))
                    .with("Web3-Chain-Id", response.site().chain())
                    .with("Web3-Contract-Address", response.site().contract());
            if (response.blockNumber() != BlockRef.UNPINNED.number()) {
                headers = headers.with("Web3-Block-Number", Long.toString(response.blockNumber()));
            }
            String status =
                    "HTTP/1.1 " + io.netty.handler.codec.http.HttpResponseStatus.valueOf(response.status()) + "\r\n";
            out.write(headers.fields().stream()
                    .map(field -> field.name() + ": " + field.value() + "\r\n")
                    .collect(joining("", status, "\r\n"))
                    .getBytes(UTF_8));
        }
        response.body().transferTo(out);
    }

    private static int exitCode(Problem problem) {
        return switch (problem) {
            case BAD_URL, URL_TOO_LONG -> 3;
            case UNKNOWN_NAME, UNKNOWN_CHAIN, NO_CONTRACT, NOT_FOUND, NOT_A_WTTP_SITE -> 6;
            case BAD_RETURN, CORRUPT_DATA -> 8;
            case REVERTED -> HTTP_ERROR;
            case NODE_TIMEOUT -> 28;
            case UNVERIFIABLE -> 60;
            case OVER_LIMIT -> 63;
            default -> 7;
        };
    }
}
