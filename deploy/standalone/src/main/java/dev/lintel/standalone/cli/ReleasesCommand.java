package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.publish.OwnSite;
import dev.lintel.standalone.send.Account;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;

@CommandLine.Command(name = "releases", sortOptions = false, description = "List a site's releases, the newest first.")
public final class ReleasesCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(index = "0", paramLabel = "URL", description = "web3://SITE[:CHAIN]/")
    String url = "";

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        DirectClient.run(SettingsLoader.load(Options.asSettings(spec)), client -> {
            Site located = OwnSite.locate(client, url);
            OwnSite site = OwnSite.read(client.node(located.chain()), located);
            List<SiteContract.Release> all =
                    Account.await(site.contract().releases(1, site.status().releases()));
            out.println(
                    all.isEmpty()
                            ? "The site has no release yet."
                            : "Release  Published              Files        Bytes");
            all.stream()
                    .sorted(Comparator.comparing(SiteContract.Release::number).reversed())
                    .forEach(it -> out.printf(
                            Locale.ROOT,
                            "%7d  %s  %,6d  %,11d%s%n",
                            it.number(),
                            it.time(),
                            it.files(),
                            it.size(),
                            it.number() == site.status().live() ? "  live" : ""));
        });
        out.flush();
    }
}
