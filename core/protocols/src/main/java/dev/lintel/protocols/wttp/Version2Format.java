package dev.lintel.protocols.wttp;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.PointFormat;
import java.util.List;
import java.util.Optional;

/** WTTP 2's storage: a data point carries its type, charset and location, and its address is the hash of those and its data. */
final class Version2Format implements PointFormat {
    private static final Signature READ = Signature.parse("readDataPoint(bytes32)");
    private static final Signature INFO = Signature.parse("dataPointInfo(bytes32)");
    private static final TupleType<?> POINT = TupleType.parse("(((bytes2,bytes2,bytes2),bytes))");

    @Override
    public Bytes readCall(Bytes address) {
        return READ.encode(address);
    }

    @Override
    public Optional<Bytes> verified(Bytes address, Bytes answer) {
        return AbiDecoder.tryDecode(POINT, answer)
                .map(values -> values.tuple(0))
                .filter(point -> Bytes.concat(List.of(Bytes.concat(point.list(0, Bytes.class)), point.bytes(1)))
                        .keccak()
                        .equals(address))
                .map(point -> point.bytes(1))
                .filter(data -> !data.isEmpty());
    }

    @Override
    public Bytes sizeCall(Bytes address) {
        return INFO.encode(address);
    }

    /** ESP's check can pass for other data at the same address, since it hashes its version after the data. */
    @Override
    public Bytes nameOf(Bytes address) {
        return Bytes.concat(List.of(address, Bytes.utf8("wttp2")));
    }
}
