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

    /** Searches for a contract's first block. If that is older than the node's oldest state, the result is {@code low}. */
    default Uni<Long> deployedAt(Address contract, long low, long high) {
        return deployedAt(contract, low, low, high);
    }

    /** {@code certain} is a block that the contract is known to be no older than. */
    private Uni<Long> deployedAt(Address contract, long certain, long low, long high) {
        if (low >= high) {
            return Uni.createFrom().item(certain);
        }
        long middle = (low + high) / 2;
        return code(contract, new BlockTag.Height(middle)).onItemOrFailure().transformToUni((code, failure) -> {
            if (failure != null) {
                return deployedAt(contract, certain, middle + 1, high);
            }
            return code.isEmpty()
                    ? deployedAt(contract, middle + 1, middle + 1, high)
                    : deployedAt(contract, certain, low, middle);
        });
    }

    /** Whether the node has this very block at its height. */
    default Uni<Boolean> isCanonical(BlockRef block) {
        return header(block.number()).map(header -> header.ref().equals(block));
    }
}
