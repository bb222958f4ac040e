package dev.lintel.protocols.esp;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import java.util.List;
import java.util.Optional;

/** ESP's {@code DataPointStorage}: an address is the hash of the data followed by the version, 2. */
public final class EspFormat implements PointFormat {
    public static final EspFormat INSTANCE = new EspFormat();

    private static final Signature READ = Signature.parse("readDataPoint(bytes32)");
    private static final Signature SIZE = Signature.parse("dataPointSize(bytes32)");
    private static final TupleType<?> DATA = TupleType.parse("(bytes)");
    private static final Bytes VERSION = Bytes.fromHex("0x02");

    private EspFormat() {}

    public static Bytes addressOf(Bytes data) {
        return Bytes.concat(List.of(data, VERSION)).keccak();
    }

    @Override
    public Bytes readCall(Bytes address) {
        return READ.encode(address);
    }

    @Override
    public Optional<Bytes> verified(Bytes address, Bytes answer) {
        return dataIn(answer).filter(data -> !data.isEmpty() && addressOf(data).equals(address));
    }

    @Override
    public Bytes sizeCall(Bytes address) {
        return SIZE.encode(address);
    }

    static Optional<Bytes> dataIn(Bytes answer) {
        return AbiDecoder.tryDecode(DATA, answer).map(values -> values.bytes(0));
    }
}
