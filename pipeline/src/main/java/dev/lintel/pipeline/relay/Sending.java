package dev.lintel.pipeline.relay;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.store.relay.Job;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** How one job's items get onto the chain. {@link JobStep} decides when. */
interface Sending {
    /** The nonce of the sender's next item. */
    Uni<Long> nonce(BlockRef head);

    /** An item as its receipt has it, if it has one. */
    Uni<Optional<Job.Item>> mined(int index);

    /** Sends an item that is not on its way, unless it would fail. */
    Uni<Job.Item> offer(int index, BlockRef head);
}
