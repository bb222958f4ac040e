package dev.lintel.protocols.wttp;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockTag;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.DataPoints;
import dev.lintel.protocols.esp.Shelf;
import dev.lintel.protocols.esp.Storage;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Content;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Range;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A file's bytes as the site stores them. Only the data points that a range touches are read. */
public final class WttpFile implements Content {
    /**
     * How the data points are to be got.
     *
     * @param justDescribed whether the manifest has just been read, so that its block still has state to read from
     * @param beforeAskingSizes runs if the chain has to be asked for sizes
     */
    public record Access(Shelf shelf, boolean justDescribed, Runnable beforeAskingSizes) {}

    /** One data point, and where it lies in the file. */
    public record Piece(int index, Bytes address, long offset, int size) {}

    private final DataPoints points;
    private final Storage storage;
    private final Manifest manifest;
    private final List<Bytes> addresses;
    private final Access access;
    private final BlockTag at;

    WttpFile(DataPoints points, Storage storage, Manifest manifest, Access access) {
        this.points = points;
        this.storage = storage;
        this.manifest = manifest;
        this.addresses = manifest.addresses();
        this.access = access;
        this.at = access.justDescribed ? manifest.block() : BlockTag.LATEST;
    }

    /** The headers with this file's {@code Content-Encoding}, which a manifest's own headers leave out. */
    public Headers withEncoding(Headers headers) {
        return manifest.encoding().isEmpty() ? headers : headers.with("Content-Encoding", manifest.encoding());
    }

    public Address storage() {
        return manifest.storage();
    }

    public int chunkCount() {
        return addresses.size();
    }

    @Override
    public OptionalLong size() {
        return OptionalLong.of(manifest.size());
    }

    @Override
    public Multi<Bytes> all() {
        return read(addresses, manifest.size());
    }

    @Override
    public Multi<Bytes> range(Range bytes) {
        return layout().onItem().transformToMulti(layout -> {
            List<Piece> touched = touchedBy(bytes, layout);
            long start = touched.get(0).offset;
            return new Range(bytes.first() - start, bytes.last() - start).of(read(touched));
        });
    }

    public Uni<List<Piece>> layout() {
        return Uni.createFrom()
                .deferred(() -> points.sizes(storage, addresses, manifest.size(), at, access.beforeAskingSizes))
                .map(sizes -> {
                    List<Piece> pieces = new ArrayList<>();
                    long offset = 0;
                    for (int i = 0; i < sizes.size(); i++) {
                        pieces.add(new Piece(i, addresses.get(i), offset, sizes.get(i)));
                        offset += sizes.get(i);
                    }
                    return pieces;
                });
    }

    public Multi<Bytes> read(List<Piece> pieces) {
        return read(pieces.stream().map(Piece::address).toList(), sizeOf(pieces));
    }

    public static List<Piece> touchedBy(Range bytes, List<Piece> layout) {
        return layout.stream()
                .filter(piece -> piece.offset <= bytes.last() && piece.offset + piece.size > bytes.first())
                .toList();
    }

    public static long sizeOf(List<Piece> pieces) {
        return pieces.stream().mapToLong(Piece::size).sum();
    }

    /** The length has been promised by now, so the last point is held back unless it makes that length exactly. */
    private Multi<Bytes> read(List<Bytes> some, long expected) {
        return Multi.createFrom().deferred(() -> {
            AtomicLong total = new AtomicLong();
            AtomicInteger count = new AtomicInteger();
            return some.isEmpty() && expected > 0
                    ? Multi.createFrom().failure(wrongSize())
                    : points.read(storage, some, expected, at, access.shelf).invoke(data -> {
                        long sum = total.addAndGet(data.size());
                        if (count.incrementAndGet() == some.size() ? sum != expected : sum >= expected) {
                            throw wrongSize();
                        }
                    });
        });
    }

    private LintelException wrongSize() {
        return Problem.CORRUPT_DATA.because(
                "The file's data points do not add up to its size of " + manifest.size() + " bytes.");
    }
}
