package dev.lintel.standalone.release;

import dev.lintel.protocols.chain.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The pieces that a site has, and the packs that are to be added to it. A piece is found by its hash, so none is stored twice. */
final class Packs {
    static final int REF = 7;

    /** The STOP before a pack, and the length before a piece. */
    static final int OVERHEAD = 3;

    private static final int HASH = 30;
    private static final int WORD = 32;

    private final int largestPiece;
    private final int stored;
    private final Map<Bytes, Long> refs = new HashMap<>();
    private final List<ByteArrayOutputStream> added = new ArrayList<>();

    /** {@code listings} are what the site says of each pack that it has. */
    Packs(List<Bytes> listings, int largestPiece) {
        this.largestPiece = largestPiece;
        this.stored = listings.size();
        for (int pack = 1; pack <= stored; pack++) {
            Bytes listing = listings.get(pack - 1);
            int offset = OVERHEAD;
            for (int at = 0; at < listing.size(); at += WORD) {
                int length = listing.slice(at + HASH, at + WORD).unsigned().intValue();
                refs.putIfAbsent(listing.slice(at, at + HASH), ref(pack, offset, length));
                offset += Short.BYTES + length;
            }
        }
    }

    /** Gives the piece's ref. */
    long put(Bytes piece) {
        return refs.computeIfAbsent(piece.keccak().slice(0, HASH), hash -> append(piece));
    }

    /** Gives the refs of a body's pieces. The same bytes are always cut in the same places. */
    List<Long> putAll(Bytes body) {
        return IntStream.iterate(0, at -> at < body.size(), at -> at + largestPiece)
                .mapToObj(at -> put(body.slice(at, Math.min(body.size(), at + largestPiece))))
                .toList();
    }

    boolean fits(Bytes piece) {
        return piece.size() <= largestPiece;
    }

    long addedBytes() {
        return added.stream().mapToLong(ByteArrayOutputStream::size).sum();
    }

    List<Bytes> added() {
        return added.stream().map(pack -> Bytes.wrap(pack.toByteArray())).toList();
    }

    static Bytes number(long value, int size) {
        return Bytes.wrap(ByteBuffer.allocate(Long.BYTES).putLong(value).array())
                .from(Long.BYTES - size);
    }

    private long append(Bytes piece) {
        if (added.isEmpty() || added.get(added.size() - 1).size() + piece.size() > largestPiece) {
            added.add(new ByteArrayOutputStream());
        }
        ByteArrayOutputStream pack = added.get(added.size() - 1);
        long ref = ref(stored + added.size(), OVERHEAD + pack.size(), piece.size());
        pack.writeBytes(number(piece.size(), Short.BYTES).toArray());
        pack.writeBytes(piece.toArray());
        return ref;
    }

    private static long ref(int pack, int offset, int length) {
        return ((long) pack << 32) | ((long) offset << 16) | length;
    }
}
