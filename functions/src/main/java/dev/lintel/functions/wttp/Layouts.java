package dev.lintel.functions.wttp;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Range;
import dev.lintel.protocols.wttp.WttpFile;
import dev.lintel.store.cache.Page;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The answer to LOCATE: a file's chunks, with their addresses and sizes. */
final class Layouts {
    record Layout(
            int status,
            long blockNumber,
            @Nullable String location,
            @Nullable String etag,
            @Nullable Address storage,
            int totalChunks,
            long totalSize,
            List<ChunkView> chunks) {}

    record ChunkView(int index, Bytes address, long offset, long size) {}

    private Layouts() {}

    /** {@code range} is a Range header, in chunks or in bytes. */
    static Uni<Layout> describe(Page page, WttpFile file, Optional<String> range) {
        if (page.status() == 404) {
            throw Problem.NOT_FOUND.because("The site has nothing at that path but its page for a 404.");
        }
        return file.layout().map(layout -> {
            long size = file.size().orElseThrow();
            List<WttpFile.Piece> chosen =
                    range.map(header -> choose(header, layout, size)).orElse(layout);
            Optional<String> etag = page.headers().first("ETag").map(it -> it.replace("\"", ""));
            return new Layout(
                    page.status(),
                    page.blockNumber(),
                    page.headers().first("Location").orElse(null),
                    etag.orElse(null),
                    etag.isPresent() ? file.storage() : null,
                    layout.size(),
                    size,
                    chosen.stream()
                            .map(piece -> new ChunkView(piece.index(), piece.address(), piece.offset(), piece.size()))
                            .toList());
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
