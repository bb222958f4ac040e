package dev.lintel.standalone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.launch.Refusal;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads a properties file as editors save it: UTF-8 with or without a byte-order mark, or UTF-16 with one. */
final class ConfigFile {
    private ConfigFile() {}

    /** A backslash is an ordinary character, so that a path can be pasted as it is. */
    static Map<String, String> read(Path file) {
        Map<String, String> settings = new LinkedHashMap<>();
        List<String> lines = text(file).lines().map(ConfigFile::trim).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String[] parts = lines.get(i).split("=", 2);
            String key = trim(parts[0]);
            if (parts.length < 2 || !key.matches("[\\w\"-]+(\\.[\\w\"-]+)+")) {
                throw refuse(file, "line " + (i + 1) + " is not of the form lintel.name=value");
            }
            if (settings.put(key, trim(parts[1])) != null) {
                throw refuse(
                        file,
                        "line " + (i + 1) + " sets " + key
                                + " a second time. Separate the values of a list with commas");
            }
        }
        return settings;
    }

    private static String text(Path file) {
        try {
            Bytes bytes = Bytes.wrap(Files.readAllBytes(file));
            boolean utf16 = bytes.startsWith(Bytes.fromHex("0xfffe")) || bytes.startsWith(Bytes.fromHex("0xfeff"));
            return (utf16 ? java.nio.charset.StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(bytes.view())
                    .toString();
        } catch (CharacterCodingException e) {
            throw refuse(file, "it is not UTF-8. Save it as UTF-8");
        } catch (IOException e) {
            throw refuse(file, Refusal.reason(e));
        }
    }

    /** Also takes off a byte-order mark and no-break spaces, which come along when text is pasted. */
    private static String trim(String text) {
        return text.replaceAll("^[\\s\\uFEFF\\u00A0]+|[\\s\\u00A0]+$", "");
    }

    private static Refusal refuse(Path file, String reason) {
        return new Refusal(Refusal.USAGE, "Cannot use the configuration file " + file + ": " + reason + ".");
    }
}
