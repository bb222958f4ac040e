package dev.lintel.standalone.cli;

import dev.lintel.settings.load.Keystore;
import dev.lintel.settings.load.Launch;
import dev.lintel.settings.load.SettingsLoader;
import dev.lintel.standalone.launch.Gateway;
import dev.lintel.standalone.launch.Teardown;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Option;

@CommandLine.Command(
        name = "serve",
        sortOptions = false,
        description = "Run the gateway, with its own Kafka and Redis unless others are given.")
public final class ServeCommand implements Runnable {
    @CommandLine.Spec
    CommandLine.Model.CommandSpec spec = CommandLine.Model.CommandSpec.create();

    @CommandLine.Mixin
    ListenOptions listen = new ListenOptions();

    @CommandLine.Mixin
    ChainOptions chains = new ChainOptions();

    @CommandLine.Mixin
    VerifyOptions verify = new VerifyOptions();

    @CommandLine.Mixin
    FollowOptions follow = new FollowOptions();

    @Option(
            names = "--tls-cert",
            paramLabel = "FILE",
            description = "A certificate and its chain, in PEM. Turns HTTPS on, and is read again when it changes.")
    Optional<String> tlsCert = Optional.empty();

    @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, in PEM.")
    Optional<String> tlsKey = Optional.empty();

    @Option(names = "--tls-port", paramLabel = "N", description = "The HTTPS port (default: 8443).")
    Optional<Integer> tlsPort = Optional.empty();

    @Option(
            names = "--access-log",
            paramLabel = "FILE",
            description = "Logs each request there, or on standard output for -.")
    Optional<String> accessLog = Optional.empty();

    @Option(
            names = "--default-chain",
            paramLabel = "CHAIN",
            description = "The chain of a site whose address names none.")
    Optional<String> defaultChain = Optional.empty();

    @Option(
            names = "--custom-domain",
            paramLabel = "HOST=URL",
            description = "Serves a site on a domain of its own. Repeatable.")
    List<String> customDomain = new ArrayList<>();

    @Option(
            names = "--blocklist",
            paramLabel = "FILE",
            description = "Sites to refuse, one on each line. It is read again when it changes.")
    Optional<String> blocklist = Optional.empty();

    @Option(
            names = "--trusted-proxies",
            paramLabel = "NETWORK",
            description = "A proxy whose X-Forwarded headers count, as 10.0.0.0/8. Repeatable.")
    List<String> trustedProxies = new ArrayList<>();

    @Option(
            names = "--relay-allow",
            paramLabel = "CHAIN=CONTRACT[:SELECTOR]",
            description = "Calls that the relay sends besides WTTP's and ESP's. Repeatable.")
    List<String> relayAllow = new ArrayList<>();

    @Option(
            names = "--sponsor",
            paramLabel = "CHAIN=SITE:WEI_A_DAY",
            description = "Pay the gas of writes to this site, with the key in LINTEL_SPONSOR_KEY. Repeatable.")
    List<String> sponsor = new ArrayList<>();

    @Option(
            names = "--sponsor-keystore",
            paramLabel = "FILE",
            description = "The sponsor's key, whose password is in " + Keystore.PASSWORD + ".")
    Optional<String> sponsorKeystore = Optional.empty();

    @CommandLine.Mixin
    DelegateOption delegate = new DelegateOption();

    @Option(names = "--redis", paramLabel = "URL", description = "Use this Redis in place of the embedded one.")
    Optional<String> redis = Optional.empty();

    @Option(names = "--kafka", paramLabel = "HOST:PORT", description = "Use this Kafka in place of the embedded one.")
    Optional<String> kafka = Optional.empty();

    @Override
    public void run() {
        Launch launch = SettingsLoader.load(Options.asSettings(spec));
        Keystore.sponsor(launch.settings());
        PrintWriter out = spec.commandLine().getOut();
        try (Teardown teardown = new Teardown()) {
            Gateway.run(launch, teardown, out, () -> {
                out.println("Lintel is ready on " + launch.origin(""));
                out.println("  Sites are at " + launch.origin("<address or name>.<chain>.") + "/");
                launch.secureOrigin().ifPresent(origin -> out.println("  HTTPS is on " + origin));
            });
        }
    }
}
