package dev.lintel.standalone.cli;

import static java.util.stream.Collectors.joining;

import dev.lintel.settings.load.SettingsLoader;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Model.CommandSpec;

/** Turns the options that were given into settings: {@code --data-dir} is {@code lintel.data-dir}. */
final class Options {
    private Options() {}

    static Map<String, String> asSettings(CommandSpec command) {
        Map<String, String> settings = new HashMap<>();
        Set<String> known = SettingsLoader.names();
        command.commandLine().getParseResult().matchedOptions().forEach(option -> {
            String name = "lintel." + option.longestName().substring(2);
            if (known.contains(name)) {
                settings.put(
                        name,
                        option.type() == boolean.class
                                ? option.getValue().toString()
                                : option.stringValues().stream()
                                        .map(value -> escape(value, option.isMultiValue()))
                                        .collect(joining(",")));
            }
        });
        return settings;
    }

    /** In a setting a comma separates the items of a list, and a dollar sign can begin a reference to another. */
    static String escape(String value, boolean inList) {
        return (inList ? value.replace("\\", "\\\\").replace(",", "\\,") : value).replace("$", "\\$");
    }
}
