package dev.lintel.standalone.cli;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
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
import dev.lintel.standalone.publish.OwnSite;
import dev.lintel.standalone.publish.Releaser;
import dev.lintel.standalone.publish.WttpPublication;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import java.io.PrintWriter;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "demo",
        sortOptions = false,
        description = "Run the gateway on a dev chain with sample sites. Needs Node.js.")
public final class DemoCommand implements Runnable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final BigInteger ONE_COIN = BigInteger.TEN.pow(18);

    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @Option(
            names = "--site",
            paramLabel = "DIR",
            description = "Publish this folder to the dev chain too, and again when it changes.")
    Optional<Path> site = Optional.empty();

    @CommandLine.Mixin
    ListenOptions listen = new ListenOptions();

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        Map<String, String> options = Options.asSettings(spec);
        Settings given = SettingsLoader.load(options).settings();
        Preflight.requireFreePorts(given);
        site.ifPresent(dir -> Folder.read(dir, List.of(), Optional.empty()).requireRules());
        // The royalty sample's receiver is on loopback. The guard stays up if other machines can subscribe.
        if (given.host().equals(LOOPBACK)) {
            options.put("lintel.allow-private-targets", "true");
        }
        try (Teardown teardown = new Teardown()) {
            Path work = teardown.temporaryFolder();
            Devnet.Samples samples = teardown.add(new Devnet()).start(work, out);
            options.put("lintel.near", "mainnet=" + samples.near());
            options.put("lintel.rpc", samples.chainId() + "=" + samples.rpc());
            options.put("lintel.esp", samples.chainId() + "=" + samples.espRegistry());
            options.put(
                    "lintel.sponsor",
                    samples.chainId() + "=" + samples.sponsored().site() + ":" + ONE_COIN);
            options.put("lintel.sponsor-key", samples.keys().sponsor());
            options.put(
                    "lintel.samples",
                    samples.pages().stream()
                            .map(page -> Options.escape(page.title() + "=" + page.url(), true))
                            .collect(joining(",")));
            options.computeIfAbsent(
                    "lintel.data-dir",
                    key -> Options.escape(teardown.temporaryFolder().toString(), false));
            Launch launch = SettingsLoader.load(options);
            LintelClient client = teardown.add(DirectClient.of(launch));
            Function<String, Account> accountOf = key -> Account.of(
                    client, ChainId.of(samples.chainId()), Signer.tryParse(key).orElseThrow(), launch.chains());
            out.println("Publishing the samples");
            Account author = accountOf.apply(samples.keys().samples());
            samples.folders().forEach(folder -> publish(client, folder, author, Journal.of(work, author)));
            Account user = accountOf.apply(samples.keys().user());
            Optional<FolderWatch> own =
                    site.map(dir -> teardown.add(new FolderWatch(dir, user, Journal.of(work, user), out)));
            Gateway.run(launch, teardown, out, () -> {
                announce(out, launch, samples, own.map(FolderWatch::site));
                own.ifPresent(FolderWatch::start);
            });
        }
    }

    private static void publish(LintelClient client, Devnet.Folder sample, Account author, Journal journal) {
        Folder folder = Folder.read(Path.of(sample.path()), List.of(), Optional.empty());
        if (sample.url().startsWith("wttp:")) {
            new WttpPublication(
                            Destination.of(client, sample.url(), chain -> author),
                            folder,
                            Choices.compressing(false),
                            Report.silent())
                    .run(journal);
        } else {
            new Releaser(author, folder, Choices.compressing(true), Report.silent())
                    .publishTo(OwnSite.locate(client, sample.url()), journal);
        }
    }

    private static void announce(PrintWriter out, Launch launch, Devnet.Samples samples, Optional<Site> own) {
        out.println("\nLintel is ready, and its console is at " + launch.origin("") + "/\n\nOpen these in a browser:");
        samples.pages()
                .forEach(page -> out.println(
                        "\n  " + page.title() + "\n  " + launch.origin(page.subdomain() + ".") + page.path()));
        out.println("\nThen change the first page on chain, and reload it:\n\n  " + samples.editCommand());
        out.println("\nOr change it with a key that has no coin, and let the gateway pay:\n\n  "
                + samples.sponsored().command() + " --via " + launch.origin(""));
        if (launch.settings().allowPrivateTargets()) {
            out.println("\nOr pay a royalty, and see its notice arrive:\n\n  " + samples.royaltyCommand() + " http://"
                    + LOOPBACK + ":" + launch.settings().port());
        }
        own.ifPresent(it ->
                out.println("\nYour folder is " + OwnSite.urlOf(it) + ", and is published again when it changes:\n\n  "
                        + launch.origin(it.contract() + "." + it.chain() + ".") + "/"));
        out.println("\nThe dev chain is at " + samples.rpc() + ". Ctrl-C stops everything.");
    }
}
