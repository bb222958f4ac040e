package dev.lintel.functions.relay;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.JobStatus;
import dev.lintel.store.relay.Job;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A job, as the API shows it. A list leaves out the transactions. */
record JobView(
        String id,
        JobStatus status,
        ChainId chainId,
        Address from,
        @Nullable Boolean sponsored,
        String createdAt,
        int succeeded,
        int total,
        @Nullable String error,
        @Nullable List<Transaction> transactions) {
    record Transaction(
            Bytes hash,
            @Nullable Bytes transactionHash,
            long nonce,
            Address to,
            String status,
            boolean broadcast,
            @Nullable Long blockNumber,
            @Nullable Bytes blockHash,
            @Nullable String error) {}

    static JobView summary(Job job) {
        return of(job, null);
    }

    static JobView whole(Job job) {
        List<Transaction> transactions = new ArrayList<>();
        boolean stopped = false;
        for (Job.Item item : job.transactions()) {
            Optional<BlockRef> block = Optional.ofNullable(item.block()).filter(it -> item.isOnChain());
            transactions.add(new Transaction(
                    item.hash(),
                    item.isOnChain() ? item.carrier() : null,
                    item.nonce(),
                    item.to(),
                    stopped ? "skipped" : item.status().word(),
                    item.broadcast(),
                    block.map(BlockRef::number).orElse(null),
                    block.map(BlockRef::hash).orElse(null),
                    item.error()));
            stopped |= item.status().isFailure();
        }
        return of(job, transactions);
    }

    private static JobView of(Job job, @Nullable List<Transaction> transactions) {
        return new JobView(
                job.id(),
                job.status(),
                job.chain(),
                job.from(),
                job.sponsored(),
                Instant.ofEpochMilli(job.createdAt()).toString(),
                job.next(),
                job.transactions().size(),
                job.failure().map(Job.Item::error).orElse(null),
                transactions);
    }
}
