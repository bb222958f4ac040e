package dev.lintel.standalone.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.KnownChain;
import dev.lintel.protocols.failure.Text;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Limits;
import dev.lintel.settings.Settings;
import dev.lintel.settings.SiteSettings;
import dev.lintel.settings.Web4Settings;
import dev.lintel.standalone.launch.Launch;
import dev.lintel.standalone.launch.Refusal;
import io.quarkus.runtime.configuration.DurationConverter;
import io.quarkus.runtime.configuration.MemorySize;
import io.quarkus.runtime.configuration.MemorySizeConverter;
import io.smallrye.config.ConfigMappings;
import io.smallrye.config.ConfigValidationException;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.spi.Converter;

/**
 * Reads the settings before Quarkus starts, so that a wrong one is explained in a sentence. Options win over system
 * properties, those over the environment, and that over the file.
 */
final class SettingsLoader {
    private static final int ABOVE_SYSTEM_PROPERTIES = 500;
    private static final int BELOW_ENVIRONMENT = 260;
    private static final Pattern NAME = Pattern.compile("lintel\\.[a-z0-9.-]*[a-z0-9]");

    private SettingsLoader() {}

    static Launch load(Map<String, String> options) {
        Map<String, String> file = builder(options, Map.of())
                .build()
                .getOptionalValue("lintel.config", String.class)
                .map(name -> ConfigFile.read(Path.of(name)))
                .orElse(Map.of());
        file.keySet().forEach(SettingsLoader::requireKnown);
        SmallRyeConfig raw = builder(options, file).build();
        try {
            Settings settings =
                    builder(options, file).withMapping(Settings.class).build().getConfigMapping(Settings.class);
            check(settings);
            Map<String, String> effective = new HashMap<>();
            Stream.concat(file.keySet().stream(), options.keySet().stream())
                    .forEach(key -> effective.put(
                            key, requireNonNullElse(raw.getConfigValue(key).getRawValue(), "")));
            return new Launch(settings, ChainSettings.of(settings), effective);
        } catch (ConfigValidationException wrong) {
            throw explain(wrong.getProblem(0).getMessage(), raw);
        } catch (IllegalArgumentException wrong) {
            throw new Refusal(Refusal.USAGE, requireNonNull(wrong.getMessage()));
        }
    }

    /** The name of every setting. */
    static Set<String> names() {
        return ConfigMappings.getProperties(ConfigMappings.ConfigClass.configClass(Settings.class)).keySet().stream()
                .map(name -> name.replace("[*]", ""))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static SmallRyeConfigBuilder builder(Map<String, String> options, Map<String, String> file) {
        return new SmallRyeConfigBuilder()
                .addSystemSources()
                .addDefaultInterceptors()
                .withSources(
                        new PropertiesConfigSource(options, "options", ABOVE_SYSTEM_PROPERTIES),
                        new PropertiesConfigSource(file, "file", BELOW_ENVIRONMENT))
                .withConverter(
                        Duration.class, 200, positive(new DurationConverter(), duration -> duration.toMillis() > 0))
                .withConverter(
                        MemorySize.class, 200, positive(new MemorySizeConverter(), size -> size.asLongValue() > 0))
                .withConverter(
                        Integer.class, 200, positive(text -> Integer.valueOf(text.strip()), number -> number > 0))
                .withConverter(Boolean.class, 200, SettingsLoader::strictBoolean);
    }

    private static <T> Converter<T> positive(Converter<T> parser, Predicate<T> isPositive) {
        return text ->
                Optional.ofNullable(parser.convert(text)).filter(isPositive).orElseThrow(IllegalArgumentException::new);
    }

    private static Boolean strictBoolean(String text) {
        if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
            throw new IllegalArgumentException();
        }
        return Boolean.valueOf(text);
    }

    private static void requireKnown(String key) {
        boolean passedOn = Stream.of("quarkus.", "kafka.", "mp.").anyMatch(key::startsWith);
        if (!passedOn && !names().contains(key)) {
            throw new Refusal(
                    Refusal.USAGE,
                    "Unknown setting " + key + "."
                            + Spelling.nearest(key, names())
                                    .map(near -> " Did you mean " + near + "?")
                                    .orElse(""));
        }
    }

    private static Refusal explain(String problem, SmallRyeConfig raw) {
        Matcher name = NAME.matcher(problem);
        if (!name.find()) {
            return new Refusal(Refusal.USAGE, problem);
        }
        requireKnown(name.group());
        return new Refusal(
                Refusal.USAGE,
                "The setting " + name.group() + " cannot be "
                        + Text.quote(
                                String.valueOf(raw.getConfigValue(name.group()).getRawValue()))
                        + ". Numbers are whole and above zero, times are like 500ms or 5s, sizes like 64K or 16M, and switches are true or false.");
    }

    private static void check(Settings settings) {
        Web4Settings.endpoints(settings);
        Limits.trustedProxies(settings);
        SiteSettings.customDomains(settings);
        settings.blocklist().ifPresent(SettingsLoader::checkBlocklist);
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
                    Refusal.USAGE, "Cannot read the blocklist " + Text.quote(file) + ": " + Refusal.reason(e) + ".");
        }
    }

    private static void require(boolean holds, String sentence) {
        if (!holds) {
            throw new IllegalArgumentException(sentence);
        }
    }
}
