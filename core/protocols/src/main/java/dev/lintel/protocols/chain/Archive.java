package dev.lintel.protocols.chain;

import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Optional;

/** What keeping the books of one contract needs of a chain, beyond its state and its recent blocks. */
public interface Archive extends Node, History {
    record Transaction(Bytes hash, Address from, Optional<Address> to, Bytes data) {}

    Uni<BlockHeader> finalized();

    /** A contract's logs between two heights, both included. Empty if the provider finds the range too large. */
    Uni<Optional<List<Log>>> logsOf(Address contract, long from, long to);

    /** In the order in which they ran. */
    Uni<List<Transaction>> transactions(BlockRef block);

    default Uni<BlockHeader> header(long number) {
        return headers(number, number).map(found -> found.get(0));
    }

    /** Searches for a contract's first block. A node without old state cannot say, and the search then ends low. */
    default Uni<Long> deployedAt(Address contract, long low, long high) {
        if (low >= high) {
            return Uni.createFrom().item(low);
        }
        long middle = (low + high) / 2;
        return code(contract, new BlockTag.Height(middle))
                .chain(code ->
                        code.isEmpty() ? deployedAt(contract, middle + 1, high) : deployedAt(contract, low, middle))
                .onFailure()
                .recoverWithItem(low);
    }

    /** Whether the node has this very block at its height. */
    default Uni<Boolean> isCanonical(BlockRef block) {
        return header(block.number()).map(header -> header.ref().equals(block));
    }
}
