package dev.lintel.protocols.esp;

import dev.lintel.protocols.chain.Bytes;
import java.util.Optional;

/** How one generation of storage contract is asked for a data point, and how that is checked against its address. */
public interface PointFormat {
    Bytes readCall(Bytes address);

    /** The data in an answer, if it is what the address is the hash of. */
    Optional<Bytes> verified(Bytes address, Bytes answer);

    /** A call whose answer begins with the point's size. */
    Bytes sizeCall(Bytes address);

    /** What a point is kept under: its address, and then whatever keeps it apart from one that another format has checked. */
    default Bytes nameOf(Bytes address) {
        return address;
    }
}
