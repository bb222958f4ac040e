package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.MediaTypes;
import dev.lintel.protocols.runtime.Resources;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a site's two-byte codes into header values and back, by a table of rows of a kind, a code and a value. */
public final class PropertyCodes {
    private final Map<String, String> values;

    public PropertyCodes(Class<?> owner, String table) {
        values = Resources.text(owner, table)
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> line.split(" +"))
                .collect(Collectors.toMap(row -> row[0] + " 0x" + row[1], row -> row[2]));
    }

    /** Where the code says only that this is bytes, or is unknown, the path's extension is the better guide, and text is UTF-8. */
    public String contentType(Bytes type, Bytes charset, String path) {
        Optional<String> given = lookUp("type", type);
        String name = given.orElseGet(() -> MediaTypes.ofFile(path));
        return name
                + lookUp("charset", charset)
                        .or(() -> Optional.of("utf-8").filter(usual -> given.isEmpty() && name.startsWith("text/")))
                        .map(it -> "; charset=" + it)
                        .orElse("");
    }

    /** Empty for a body that is stored as it is. */
    String encoding(Bytes code) {
        return lookUp("encoding", code).orElse("");
    }

    /** The first byte is the language, and the second the region. */
    Optional<String> language(Bytes code) {
        return lookUp("language", code.slice(0, 1))
                .map(language -> language
                        + lookUp("region", code.from(1))
                                .map(region -> "-" + region)
                                .orElse(""));
    }

    /** The code of a value, in any letter case. */
    Optional<Bytes> codeOf(String kind, String value) {
        return rowsOf(kind)
                .filter(row -> row.getValue().equalsIgnoreCase(value))
                .findFirst()
                .map(row -> Bytes.fromHex(row.getKey().substring(kind.length() + 1)));
    }

    List<String> valuesOf(String kind) {
        return rowsOf(kind).map(Map.Entry::getValue).sorted().toList();
    }

    private Stream<Map.Entry<String, String>> rowsOf(String kind) {
        return values.entrySet().stream().filter(row -> row.getKey().startsWith(kind + " "));
    }

    private Optional<String> lookUp(String kind, Bytes code) {
        return Optional.ofNullable(values.get(kind + " " + code.hex()));
    }
}
