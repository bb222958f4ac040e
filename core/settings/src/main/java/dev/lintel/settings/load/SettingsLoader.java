package dev.lintel.settings.load;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.failure.Text;
import dev.lintel.settings.ChainSettings;
import dev.lintel.settings.Settings;
import io.quarkus.runtime.configuration.DurationConverter;
import io.quarkus.runtime.configuration.MemorySize;
import io.quarkus.runtime.configuration.MemorySizeConverter;
import io.smallrye.config.ConfigMappings;
import io.smallrye.config.ConfigValidationException;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfig;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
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
public final class SettingsLoader {
    private static final int ABOVE_SYSTEM_PROPERTIES = 500;
    private static final int BELOW_ENVIRONMENT = 260;
    private static final Pattern NAME = Pattern.compile("lintel\\.[a-z0-9.-]*[a-z0-9]");

    private SettingsLoader() {}

    public static Launch load(Map<String, String> options) {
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
            SettingsChecks.check(settings);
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
    public static Set<String> names() {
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
}
