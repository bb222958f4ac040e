package dev.lintel.standalone.cli;

import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.publish.Destination;
import dev.lintel.standalone.publish.Folder;
import dev.lintel.standalone.publish.WttpPublication;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "publish",
        sortOptions = false,
        description = "Publish a folder to a WTTP site. Only what changed is sent.",
        footer = "%nThe key comes from --keystore, or else from " + Keystore.KEY
                + ". The keystore's password is asked for, or comes from " + Keystore.PASSWORD + ".")
public final class PublishCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(index = "0", paramLabel = "DIR", description = "The folder.")
    Path dir = Path.of("");

    @CommandLine.Parameters(index = "1", paramLabel = "URL", description = "wttp://SITE[:CHAIN][/PATH]")
    String url = "";

    @Option(
            names = "--keystore",
            paramLabel = "FILE",
            description = "A version 3 keystore, as geth, ethers and cast write.")
    Optional<Path> keystore = Optional.empty();

    @Option(names = "--dry-run", description = "Show the changes and their cost, and send nothing.")
    boolean dryRun;

    @Option(names = "--compress", description = "Store files with gzip where that saves a tenth or more.")
    boolean compress;

    @Option(names = "--delete", description = "Delete the site's files under the URL that the folder no longer has.")
    boolean delete;

    @Option(
            names = "--from-block",
            paramLabel = "N",
            description = "Where --delete starts to read the site's logs (default: its first block).")
    Optional<Long> fromBlock = Optional.empty();

    @Option(
            names = "--include",
            paramLabel = "PATTERN",
            description = "Publish the dot files with such a name, as .well-known. Repeatable.")
    List<String> include = new ArrayList<>();

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @Override
    public void run() {
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Folder folder = Folder.read(dir, include, keystore.filter(Files::exists));

        if (fromBlock.orElse(0L) < 0) {
            throw new Refusal(Refusal.USAGE, "--from-block cannot be negative.");
        }
        Signer signer = Keystore.signer(keystore);
        Report report = new Report(spec.commandLine().getOut(), Optional.ofNullable(System.console()), true);
        try (LintelClient client = DirectClient.of(launch)) {
            Destination to = Destination.of(client, url, signer, launch.chains());
            new WttpPublication(to, folder, new WttpPublication.Choices(dryRun, compress, delete, fromBlock), report)
                    .run(Journal.of(Journal.usualPlace(), to.account()));
        } catch (LintelException failure) {
            throw new Refusal(failure.detail());
        }
    }
}
