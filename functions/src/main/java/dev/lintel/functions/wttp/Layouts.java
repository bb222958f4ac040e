package dev.lintel.functions.wttp;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Range;
import dev.lintel.protocols.wttp.WttpFile;
import dev.lintel.schemas.Json;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** The answer to LOCATE: a file's chunks, with their addresses and sizes. */
final class Layouts {
    private Layouts() {}

    /** {@code range} is a Range header, in chunks or in bytes. */
    static Uni<ObjectNode> describe(Page page, WttpFile file, Optional<String> range) {
        return file.layout().map(layout -> {
            long size = file.size().orElseThrow();
            List<WttpFile.Piece> chosen =
                    range.map(header -> choose(header, layout, size)).orElse(layout);
            ObjectNode json = Json.object().put("status", page.status()).put("blockNumber", page.blockNumber());
            page.headers().first("Location").ifPresent(location -> json.put("location", location));
            page.headers()
                    .first("ETag")
                    .ifPresent(etag -> json.put("etag", etag.replace("\"", ""))
                            .put("storage", file.storage().hex()));
            ArrayNode chunks = json.put("totalChunks", layout.size())
                    .put("totalSize", size)
                    .putArray("chunks");
            chosen.forEach(piece -> chunks.addObject()
                    .put("index", piece.index())
                    .put("address", piece.address().hex())
                    .put("offset", piece.offset())
                    .put("size", piece.size()));
            return json;
        });
    }

    static List<WttpFile.Piece> within(Range chunks, List<WttpFile.Piece> layout) {
        return chunks.isSatisfiable() ? layout.subList((int) chunks.first(), (int) chunks.last() + 1) : List.of();
    }

    private static List<WttpFile.Piece> choose(String header, List<WttpFile.Piece> layout, long size) {
        List<WttpFile.Piece> chosen = Range.parse("chunks", header, layout.size())
                .map(chunks -> within(chunks, layout))
                .or(() -> Range.parse("bytes", header, size).map(bytes -> WttpFile.touchedBy(bytes, layout)))
                .orElseThrow(() -> Problem.BAD_REQUEST.because(
                        Text.quote(header) + " is not one range of chunks or bytes, such as chunks=2-4."));
        if (chosen.isEmpty()) {
            throw Problem.RANGE_NOT_SATISFIABLE.because("The file has " + layout.size() + " chunks and " + size
                    + " bytes, and " + Text.quote(header) + " is outside it.");
        }
        return chosen;
    }
}
