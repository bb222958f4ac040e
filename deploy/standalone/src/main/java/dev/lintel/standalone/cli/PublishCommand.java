package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.publish.Choices;
import dev.lintel.standalone.publish.Destination;
import dev.lintel.standalone.publish.Directions;
import dev.lintel.standalone.publish.Folder;
import dev.lintel.standalone.publish.NewWttpSite;
import dev.lintel.standalone.publish.OwnSite;
import dev.lintel.standalone.publish.Releaser;
import dev.lintel.standalone.publish.WttpPublication;
import dev.lintel.standalone.send.Account;
import dev.lintel.standalone.send.Creation;
import dev.lintel.standalone.send.Journal;
import dev.lintel.standalone.send.Report;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "publish",
        sortOptions = false,
        description = "Publish a folder to a site, or to a new one. Only what changed is sent.",
        footer = KeyOptions.FOOTER)
public final class PublishCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(index = "0", paramLabel = "DIR", description = "The folder.")
    Path dir = Path.of("");

    @CommandLine.Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "URL",
            description = "web3://SITE[:CHAIN]/ or wttp://SITE[:CHAIN][/PATH]")
    Optional<String> url = Optional.empty();

    @Option(names = "--create", paramLabel = "CHAIN", description = "Make a new site on this chain, in place of a URL.")
    Optional<String> create = Optional.empty();

    @Option(
            names = "--wttp",
            paramLabel = "FILE",
            description = "With --create: make a WTTP site, from your own Web3Site.json.")
    Optional<Path> wttp = Optional.empty();

    @CommandLine.Mixin
    KeyOptions key = new KeyOptions();

    @Option(names = "--dry-run", description = "Show the changes and their cost, and send nothing.")
    boolean dryRun;

    @Option(
            names = "--compress",
            description = "Store files with gzip where that saves a tenth or more. A web3:// site does so by default.")
    boolean compress;

    @Option(names = "--no-compress", description = "Store files as they are.")
    boolean noCompress;

    @Option(names = "--delete", description = "Delete a WTTP site's files under the URL that the folder no longer has.")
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

    @Option(
            names = "--esp",
            paramLabel = "CHAIN=REGISTRY",
            description = "The ESP registry for a new WTTP site, if it is not bundled.")
    List<String> esp = new ArrayList<>();

    @CommandLine.Mixin
    ViaOptions via = new ViaOptions();

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @Override
    public void run() {
        require(
                url.isPresent() != create.isPresent(),
                "Give either a site's URL, or --create CHAIN to make a new site.");
        require(
                via.via.isEmpty() || create.isEmpty(),
                "--via does not go with --create: a sponsor pays only for the sites that it lists.");
        require(wttp.isEmpty() || create.isPresent(), "--wttp goes with --create.");
        require(!(compress && noCompress), "--compress and --no-compress do not go together.");
        require(fromBlock.orElse(0L) >= 0, "--from-block cannot be negative.");
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Folder folder = Folder.read(dir, include, key.keystore.filter(Files::exists));
        boolean isWttp = wttp.isPresent()
                || url.filter(it -> it.toLowerCase(Locale.ROOT).startsWith("wttp:"))
                        .isPresent();
        require(
                isWttp || (!delete && fromBlock.isEmpty() && esp.isEmpty()),
                "--delete, --from-block and --esp are for WTTP sites. A release is always the whole folder.");
        if (!isWttp) {
            folder.requireRules();
        }
        Run run = new Run(
                launch,
                folder,
                new Choices(dryRun, isWttp ? compress : !noCompress, delete, fromBlock),
                Keystore.signer(key.keystore),
                key.report(spec));
        DirectClient.run(launch, client -> {
            if (create.isPresent()) {
                toNewSite(run, client);
            } else if (isWttp) {
                toWttpSite(run, client);
            } else {
                toOwnSite(run, client);
            }
        });
    }

    private record Run(Launch launch, Folder folder, Choices choices, Signer signer, Report report) {}

    private void toNewSite(Run run, LintelClient client) {
        ChainId chain = create.flatMap(KnownChain::idOf)
                .orElseThrow(() -> new Refusal(
                        Refusal.USAGE, "--create takes a chain's id such as 8453, or a short name such as base."));
        Account account = via.account(client, chain, run.signer, run.launch.chains());
        Journal journal = Journal.of(Journal.usualPlace(), account);
        Creation creation = new Creation(
                account,
                journal,
                dir,
                wttp.map(artifact -> NewWttpSite.creationCode(artifact, account, run.launch.chains()))
                        .orElseGet(SiteContract::creationCode));
        Optional<Site> made = wttp.isPresent()
                ? new NewWttpSite(account, run.folder, run.choices, run.report).publish(creation, journal)
                : new Releaser(account, run.folder, run.choices, run.report).publishToNew(creation, journal);
        made.ifPresent(site -> {
            Directions.say(run.report, run.launch, wttp.isPresent() ? "wttp" : "web3", site, "/");
            creation.done();
        });
    }

    private void toOwnSite(Run run, LintelClient client) {
        Site site = OwnSite.locate(client, url.orElseThrow());
        Account account = via.account(client, site.chain(), run.signer, run.launch.chains());
        new Releaser(account, run.folder, run.choices, run.report)
                .publishTo(site, Journal.of(Journal.usualPlace(), account))
                .ifPresent(it -> Directions.say(run.report, run.launch, "web3", it, "/"));
    }

    private void toWttpSite(Run run, LintelClient client) {
        Destination to = Destination.of(
                client, url.orElseThrow(), chain -> via.account(client, chain, run.signer, run.launch.chains()));
        Journal journal = Journal.of(Journal.usualPlace(), to.account());
        if (!dryRun) {
            Creation.abandon(journal, to.site().contract());
        }
        new WttpPublication(to, run.folder, run.choices, run.report).run(journal);
        if (!dryRun) {
            Directions.say(run.report, run.launch, "wttp", to.site(), Percent.encodeIllegal(to.prefix()) + "/");
        }
    }

    private static void require(boolean holds, String sentence) {
        if (!holds) {
            throw new Refusal(Refusal.USAGE, sentence);
        }
    }
}
