package dev.lintel.standalone.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.schemas.Json;
import dev.lintel.settings.load.Refusal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The demo's dev chain, which {@code deploy/devnet} runs. It ends when this process does, however that happens. */
public final class Devnet implements AutoCloseable {
    /** The launcher sets this to the checkout. */
    private static final String HOME_PROPERTY = "dev.lintel.home";

    public record Sample(String title, String url, String subdomain, String path) {}

    public record Samples(
            long chainId,
            String rpc,
            String near,
            String espRegistry,
            List<Sample> pages,
            String editCommand,
            String royaltyCommand,
            Sponsored sponsored,
            List<Folder> folders,
            Keys keys) {}

    /** What is to be published. */
    public record Folder(String path, String url) {}

    /** The site that the demo pays for, and a command that writes to it once it is given {@code --via}. */
    public record Sponsored(String site, String command) {}

    /** Some of the dev chain's well-known keys: for the samples, for the user's own folder, and for the sponsor. */
    public record Keys(String samples, String user, String sponsor) {}

    private volatile @Nullable Process process;

    /** Passes on the script's progress, up to its last line, which describes the samples in JSON. */
    public Samples start(Path work, PrintWriter out) {
        Path script = Path.of(System.getProperty(HOME_PROPERTY, "."), "deploy/devnet/js/demo.js");
        if (!Files.exists(script)) {
            throw new Refusal("The demo runs from a checkout of Lintel, as ./lintel demo.");
        }
        try {
            Process node = new ProcessBuilder("node", script.toString(), work.toString())
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            process = node;
            BufferedReader lines = node.inputReader(UTF_8);
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.startsWith("{")) {
                    return Json.read(line, Samples.class);
                }
                out.println(line);
            }
            throw new Refusal("The dev chain did not start.");
        } catch (IOException e) {
            throw new Refusal("The demo needs Node.js 20 or newer on the PATH. './lintel serve' runs without it.");
        }
    }

    @Override
    public void close() throws IOException {
        Process node = process;
        if (node != null) {
            node.getOutputStream().close();
            node.onExit().completeOnTimeout(node, 5, TimeUnit.SECONDS).join();
        }
    }
}
