package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.protocols.write.Signer;
import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.publish.OwnSite;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.SingleCall;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "rollback",
        sortOptions = false,
        description = "Make an earlier release of a site live again, in one transaction.",
        footer = KeyOptions.FOOTER)
public final class RollbackCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(index = "0", paramLabel = "URL", description = "web3://SITE[:CHAIN]/")
    String url = "";

    @Option(
            names = "--to",
            paramLabel = "N",
            description = "The release (default: the one that was live before this one was published).")
    Optional<Integer> to = Optional.empty();

    @CommandLine.Mixin
    KeyOptions key = new KeyOptions();

    @CommandLine.Mixin
    ViaOptions via = new ViaOptions();

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @Override
    public void run() {
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Signer signer = Keystore.signer(key.keystore);
        Report report = key.report(spec);
        DirectClient.run(launch, client -> {
            Site located = OwnSite.locate(client, url);
            SingleCall call = new SingleCall(via.account(client, located.chain(), signer, launch.chains()), report);
            OwnSite site = OwnSite.read(client.node(located.chain()), located);
            site.requirePublisher(signer.address());
            int release = to.or(() ->
                            site.live().map(SiteContract.Release::previous).filter(previous -> previous > 0))
                    .orElseThrow(() -> new Refusal("The site has no earlier release to go back to."));
            if (release < 1 || release > site.status().releases()) {
                throw new Refusal("The site has no release " + release + ". It has "
                        + Report.count(site.status().releases(), "release") + ".");
            }
            if (release != site.status().live()) {
                call.send(
                        located.contract(),
                        SiteContract.activate(release),
                        "Replace release " + site.status().live() + " with release " + release + "?");
            }
            report.note("Release " + release + " is live at " + OwnSite.urlOf(located));
        });
    }
}
