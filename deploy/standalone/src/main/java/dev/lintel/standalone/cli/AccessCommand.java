package dev.lintel.standalone.cli;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Node;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.hosting.SiteContract;
import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.Refusal;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.publish.OwnSite;
import dev.lintel.standalone.send.Report;
import dev.lintel.standalone.send.SingleCall;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "access",
        sortOptions = false,
        description = "Show who owns a site and who may publish to it, or change one of those.",
        footer = KeyOptions.FOOTER)
public final class AccessCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Parameters(index = "0", paramLabel = "URL", description = "web3://SITE[:CHAIN]/")
    String url = "";

    @Option(names = "--add", paramLabel = "ADDRESS", description = "Let this account publish and roll back.")
    Optional<String> add = Optional.empty();

    @Option(names = "--remove", paramLabel = "ADDRESS", description = "Take that right away.")
    Optional<String> remove = Optional.empty();

    @Option(
            names = "--offer-to",
            paramLabel = "ADDRESS",
            description = "Offer the site to a new owner. The zero address takes an offer back.")
    Optional<String> offerTo = Optional.empty();

    @Option(
            names = "--accept",
            description = "Become the owner of a site that was offered to you. Its publishers are removed.")
    boolean accept;

    @CommandLine.Mixin
    KeyOptions key = new KeyOptions();

    @CommandLine.Mixin
    ViaOptions via = new ViaOptions();

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @Override
    public void run() {
        long changes = Stream.of(add, remove, offerTo).flatMap(Optional::stream).count() + (accept ? 1 : 0);
        if (changes > 1) {
            throw new Refusal(Refusal.USAGE, "Give one of --add, --remove, --offer-to and --accept at a time.");
        }
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Report report = key.report(spec);
        DirectClient.run(launch, client -> {
            Site site = OwnSite.locate(client, url);
            Node node = client.node(site.chain());
            if (changes > 0) {
                SingleCall call = new SingleCall(
                        via.account(client, site.chain(), Keystore.signer(key.keystore), launch.chains()), report);
                call.send(site.contract(), changeOf(OwnSite.read(node, site).status()), "Change who has access?");
            }
            SiteContract.Status now = OwnSite.read(node, site).status();
            report.note("Owner       " + now.owner());
            now.offeredTo().ifPresent(account -> report.note("Offered to  " + account));
            now.publishers().forEach(account -> report.note("Publisher   " + account));
        });
    }

    private Bytes changeOf(SiteContract.Status now) {
        Optional<Address> removed = remove.map(AccessCommand::address);
        if (removed.isPresent() && !now.publishers().contains(removed.get())) {
            throw new Refusal(removed.get() + " is not one of the site's publishers.");
        }
        if (add.isPresent() || removed.isPresent()) {
            return SiteContract.setPublishers(
                    Stream.concat(now.publishers().stream(), add.map(AccessCommand::address).stream())
                            .filter(account -> !removed.equals(Optional.of(account)))
                            .distinct()
                            .toList());
        }
        return accept ? SiteContract.accept() : SiteContract.offerTo(address(offerTo.orElseThrow()));
    }

    private static Address address(String text) {
        return Address.tryParse(text)
                .orElseThrow(() ->
                        new Refusal(Refusal.USAGE, Text.quote(text) + " is not an address: 0x and 40 hex digits."));
    }
}
