package dev.lintel.standalone.cli;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.Settings;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.launch.Devnet;
import dev.lintel.standalone.launch.Gateway;
import dev.lintel.standalone.launch.Preflight;
import dev.lintel.standalone.launch.Teardown;
import dev.lintel.standalone.publish.Choices;
import dev.lintel.standalone.publish.Destination;
import dev.lintel.standalone.publish.Folder;
import dev.lintel.standalone.publish.WttpPublication;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;

@CommandLine.Command(
        name = "demo",
        sortOptions = false,
        description = "Run the gateway on a dev chain with sample sites. Needs Node.js.")
public final class DemoCommand implements Runnable {
    private static final String LOOPBACK = "127.0.0.1";

    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Mixin
    ListenOptions listen = new ListenOptions();

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        Map<String, String> options = Options.asSettings(spec);
        Settings given = SettingsLoader.load(options).settings();
        Preflight.requireFreePorts(given);
        // The royalty sample's receiver is on loopback. The guard stays up if other machines can subscribe.
        if (given.host().equals(LOOPBACK)) {
            options.put("lintel.allow-private-targets", "true");
        }
        try (Teardown teardown = new Teardown()) {
            Devnet devnet = teardown.add(new Devnet());
            Devnet.Samples samples = devnet.start(out);
            options.put("lintel.rpc", samples.chainId() + "=" + samples.rpc());
            options.put("lintel.esp", samples.chainId() + "=" + samples.espRegistry());
            options.put(
                    "lintel.samples",
                    samples.pages().stream()
                            .map(page -> Options.escape(page.title() + "=" + page.url(), true))
                            .collect(joining(",")));
            options.computeIfAbsent(
                    "lintel.data-dir",
                    key -> Options.escape(teardown.temporaryFolder().toString(), false));
            Launch launch = SettingsLoader.load(options);
            publish(launch, samples.folder(), out);
            Gateway.run(launch, teardown, out, () -> announce(out, launch, samples));
        }
    }

    private static void publish(Launch launch, Devnet.Folder folder, PrintWriter out) {
        out.println("Publishing the WTTP sample");
        try (LintelClient client = DirectClient.of(launch)) {
            Destination destination = Destination.of(
                    client, folder.url(), Signer.tryParse(folder.key()).orElseThrow(), launch.chains());
            new WttpPublication(
                            destination,
                            Folder.read(Path.of(folder.path()), List.of(), Optional.empty()),
                            Choices.compressing(false),
                            Report.silent())
                    .run(Journal.of(Journal.usualPlace(), destination.account()));
        }
    }

    private static void announce(PrintWriter out, Launch launch, Devnet.Samples samples) {
        out.println("\nLintel is ready, and its console is at " + launch.origin("") + "/\n\nOpen these in a browser:");
        samples.pages()
                .forEach(page -> out.println(
                        "\n  " + page.title() + "\n  " + launch.origin(page.subdomain() + ".") + page.path()));
        out.println("\nThen change the first page on chain, and reload it:\n\n  " + samples.editCommand());
        if (launch.settings().allowPrivateTargets()) {
            out.println("\nOr pay a royalty, and see its notice arrive:\n\n  " + samples.royaltyCommand() + " http://"
                    + LOOPBACK + ":" + launch.settings().port());
        }
        out.println("\nThe dev chain is at " + samples.rpc() + ". Ctrl-C stops everything.");
    }
}
