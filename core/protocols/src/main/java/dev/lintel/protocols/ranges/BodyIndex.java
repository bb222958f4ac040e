package dev.lintel.protocols.ranges;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The length of a body, and the hash of each of its segments, by which they can be kept and found one at a time. */
public record BodyIndex(long size, List<Bytes> hashes) {
    /** All but the last segment have this size. */
    public static final int SEGMENT = 512 << 10;

    private static final int HASH = 32;

    /** Reads what {@link #bytes} wrote. */
    public static BodyIndex of(Bytes written) {
        return new BodyIndex(
                written.view().getLong(),
                IntStream.iterate(Long.BYTES, at -> at < written.size(), at -> at + HASH)
                        .mapToObj(at -> written.slice(at, at + HASH))
                        .toList());
    }

    public Bytes bytes() {
        return Bytes.concat(
                List.of(Bytes.wrap(ByteBuffer.allocate(Long.BYTES).putLong(size).array()), Bytes.concat(hashes)));
    }

    /** Cuts a body into segments, whatever pieces it comes in. */
    public static Multi<Bytes> segmentsOf(Multi<Bytes> body) {
        return Multi.createFrom().deferred(() -> {
            ByteArrayOutputStream pending = new ByteArrayOutputStream();
            return body.onItem()
                    .transformToIterable(piece -> completedBy(piece, pending))
                    .onCompletion()
                    .continueWith(() -> pending.size() == 0 ? List.of() : List.of(Bytes.wrap(pending.toByteArray())));
        });
    }

    private static List<Bytes> completedBy(Bytes piece, ByteArrayOutputStream pending) {
        List<Bytes> whole = new ArrayList<>();
        int at = 0;
        while (at < piece.size()) {
            int end = Math.min(piece.size(), at + SEGMENT - pending.size());
            pending.writeBytes(piece.slice(at, end).toArray());
            at = end;
            if (pending.size() == SEGMENT) {
                whole.add(Bytes.wrap(pending.toByteArray()));
                pending.reset();
            }
        }
        return whole;
    }
}
