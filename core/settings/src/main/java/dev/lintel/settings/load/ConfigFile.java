package dev.lintel.settings.load;

import dev.lintel.protocols.resource.TextLines;
import dev.lintel.settings.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads a properties file. */
final class ConfigFile {
    private ConfigFile() {}

    /** A backslash is an ordinary character, so that a path can be pasted as it is. */
    static Map<String, String> read(Path file) {
        Map<String, String> settings = new LinkedHashMap<>();
        List<String> lines = lines(file);
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String[] parts = lines.get(i).split("=", 2);
            String key = TextLines.trim(parts[0]);
            if (parts.length < 2 || !key.matches("[\\w\"-]+(\\.[\\w\"-]+)+")) {
                throw refuse(file, "line " + (i + 1) + " is not of the form lintel.name=value");
            }
            if (settings.put(key, TextLines.trim(parts[1])) != null) {
                throw refuse(
                        file,
                        "line " + (i + 1) + " sets " + key
                                + " a second time. Separate the values of a list with commas");
            }
        }
        return settings;
    }

    private static List<String> lines(Path file) {
        try {
            return TextFiles.lines(file);
        } catch (IOException e) {
            throw refuse(file, TextFiles.reason(e));
        }
    }

    private static Refusal refuse(Path file, String reason) {
        return new Refusal(Refusal.USAGE, "Cannot use the configuration file " + file + ": " + reason + ".");
    }
}
