package dev.lintel.settings.load;

import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.Text;
import dev.lintel.settings.NetworkSettings;
import dev.lintel.settings.Settings;
import dev.lintel.settings.SiteSettings;
import dev.lintel.settings.TextFiles;
import dev.lintel.settings.TlsFiles;
import dev.lintel.settings.Web4Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What must hold of the settings, beyond their types. */
public final class SettingsChecks {
    private SettingsChecks() {}

    /** Throws {@link IllegalArgumentException} or {@link Refusal} with a sentence. */
    public static void check(Settings settings) {
        Web4Settings.endpoints(settings);
        NetworkSettings.trustedProxies(settings);
        SiteSettings.customDomains(settings);
        settings.blocklist().ifPresent(SettingsChecks::checkBlocklist);
        require(
                settings.defaultChain()
                        .map(chain -> KnownChain.idOf(chain).isPresent())
                        .orElse(true),
                "--default-chain takes an id such as 1 or a short name such as eth.");
        require(
                settings.dnsServer()
                        .map(server -> server.matches("([0-9.]+|\\[[0-9a-fA-F:]+])(:[0-9]{1,5})?"))
                        .orElse(true),
                "lintel.dns-server takes ADDRESS[:PORT].");
        settings.accessLog().filter(name -> !name.equals("-")).ifPresent(SettingsChecks::checkAccessLog);
        TlsFiles.of(settings).ifPresent(TlsFiles::read);
        require(settings.tlsPort() <= 65535, "--tls-port must be from 1 to 65535.");
        require(
                settings.tlsCert().isEmpty() || settings.tlsPort() != settings.port(),
                "--tls-port and --port must differ.");
        require(
                settings.verify() || (settings.anchor().isEmpty() && !settings.verifiedOnly()),
                "--anchor and --verified-only need --verify.");
        require(
                !settings.verify() || settings.cache().audits(),
                "--verify needs lintel.cache.audits, or a node could keep a page stale by hiding its event.");
        require(settings.port() <= 65535, "--port must be from 1 to 65535.");
        require(
                settings.domain().matches("[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*"),
                "--domain must be a host name such as example.com, with no scheme or port.");
        require(
                Stream.of(settings.redis(), settings.durableRedis())
                        .flatMap(Optional::stream)
                        .allMatch(url -> url.matches("rediss?://[^\\s/]+.*")),
                "--redis takes a URL such as redis://127.0.0.1:6379.");
        require(
                Stream.concat(Stream.of(settings.redisMode()), settings.durableRedisMode().stream())
                        .allMatch(Set.of("standalone", "cluster")::contains),
                "lintel.redis-mode and lintel.durable-redis-mode take standalone or cluster.");
        require(
                settings.redisCa().map(Path::of).map(Files::isReadable).orElse(true),
                "lintel.redis-ca must name a file that can be read.");
        require(
                settings.kafka()
                        .map(list -> list.matches("([^\\s/,]+:[0-9]{1,5},?)+"))
                        .orElse(true),
                "--kafka takes HOST:PORT, such as 127.0.0.1:9092.");
        require(
                Stream.of(settings.ipfsGateway(), settings.arweaveGateway())
                        .flatMap(Optional::stream)
                        .flatMap(List::stream)
                        .allMatch(url -> url.matches("https?://[!-~]+")),
                "--ipfs-gateway and --arweave-gateway take an http or https URL.");
        require(
                settings.follow().poll().multipliedBy(2).compareTo(settings.maxStaleness()) <= 0,
                "lintel.max-staleness must be at least twice lintel.follow.poll, or the cache would hardly ever be trusted.");
    }

    private static void checkBlocklist(String file) {
        try {
            SiteSettings.blocklist(Path.of(file), line -> require(false, "The blocklist's " + line + "."));
        } catch (IOException e) {
            throw new Refusal(
                    Refusal.USAGE, "Cannot read the blocklist " + Text.quote(file) + ": " + TextFiles.reason(e) + ".");
        }
    }

    private static void checkAccessLog(String file) {
        try {
            Files.write(Path.of(file), new byte[0], StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw new Refusal(
                    Refusal.USAGE,
                    "Cannot write the access log " + Text.quote(file) + ": " + TextFiles.reason(e) + ".");
        }
    }

    private static void require(boolean holds, String sentence) {
        if (!holds) {
            throw new IllegalArgumentException(sentence);
        }
    }
}
