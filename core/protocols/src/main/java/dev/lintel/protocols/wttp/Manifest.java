package dev.lintel.protocols.wttp;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What is cached of a path: the list of its data points, or why there is none. The bytes are cached apart, by address.
 *
 * @param block where the points are known to exist
 * @param points their addresses, end to end
 */
record Manifest(int generation, Address storage, long size, String encoding, BlockRef block, Bytes points) {
    private static final int ADDRESS = 32;
    private static final TupleType<?> STORED = TupleType.parse("(uint8,address,uint64,string,uint64,bytes,bytes)");

    static Manifest of(Generation generation, Description.Found found, BlockRef block) {
        return new Manifest(
                generation.number(),
                found.storage(),
                found.size().longValue(),
                found.encoding(),
                block,
                Bytes.concat(found.points()));
    }

    /** Tells a site's own page for a 404 from a refusal, whose body is a sentence. A manifest begins with a zero. */
    static boolean isRefusal(int status, Bytes body) {
        return status >= 400 && (body.isEmpty() || body.get(0) != 0);
    }

    static Manifest decode(Bytes stored) {
        Values fields = AbiDecoder.decode(STORED, stored);
        return new Manifest(
                fields.number(0).intValue(),
                fields.address(1),
                fields.number(2).longValue(),
                fields.string(3),
                fields.bytes(5).isEmpty()
                        ? BlockRef.UNPINNED
                        : new BlockRef(fields.number(4).longValue(), fields.bytes(5)),
                fields.bytes(6));
    }

    Manifest at(BlockRef other) {
        return new Manifest(generation, storage, size, encoding, other, points);
    }

    Bytes encode() {
        return AbiEncoder.encode(
                STORED,
                Values.of(
                        BigInteger.valueOf(generation),
                        storage,
                        BigInteger.valueOf(size),
                        encoding,
                        BigInteger.valueOf(Math.max(0, block.number())),
                        block.hash(),
                        points));
    }

    /** Each is a copy, since an address is kept as a key and must not keep the whole list with it. */
    List<Bytes> addresses() {
        return IntStream.range(0, points.size() / ADDRESS)
                .mapToObj(i ->
                        Bytes.wrap(points.slice(i * ADDRESS, (i + 1) * ADDRESS).toArray()))
                .toList();
    }
}
