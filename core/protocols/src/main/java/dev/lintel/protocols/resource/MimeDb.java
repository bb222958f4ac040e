package dev.lintel.protocols.resource;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lintel.protocols.runtime.Resources;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;

/** The table of mime-db, which follows IANA's registry. The build copies it in, and it is read when it is first needed. */
final class MimeDb {
    private record Row(String type, boolean registered, boolean compressible, List<String> extensions) {}

    private static final List<String> KINDS = List.of("text", "application", "font", "audio", "image", "video");

    /** Of the types that share an extension, the greatest is used. */
    private static final Comparator<Row> BY_FITNESS = Comparator.comparing(
                    (Row row) -> !row.type.equals("application/octet-stream"))
            .thenComparing(Row::registered)
            .thenComparing(row -> !row.type.contains("/x-") && !row.type.contains("/vnd."))
            .thenComparing(row -> KINDS.indexOf(row.type.substring(0, row.type.indexOf('/'))))
            .thenComparing(row -> -row.type.length());

    private static final MimeDb TABLE = new MimeDb();

    private final Map<String, Row> byExtension = new HashMap<>();
    private final Set<String> compressible = new HashSet<>();

    private MimeDb() {
        try {
            new ObjectMapper()
                    .readTree(Resources.text(MimeDb.class, "mime-db/db.json"))
                    .forEachEntry((type, about) -> add(new Row(
                            type,
                            about.path("source").asText().equals("iana"),
                            about.path("compressible").asBoolean(),
                            about.path("extensions")
                                    .valueStream()
                                    .map(JsonNode::asText)
                                    .toList())));
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    static Optional<String> typeOf(String extension) {
        return Optional.ofNullable(TABLE.byExtension.get(extension)).map(Row::type);
    }

    static boolean isCompressible(String type) {
        return TABLE.compressible.contains(type);
    }

    private void add(Row row) {
        row.extensions.forEach(extension -> byExtension.merge(extension, row, BinaryOperator.maxBy(BY_FITNESS)));
        if (row.compressible) {
            compressible.add(row.type);
        }
    }
}
