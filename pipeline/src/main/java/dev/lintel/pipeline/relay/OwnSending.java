package dev.lintel.pipeline.relay;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Mempool;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.runtime.Threads;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.schemas.JobStatus;
import dev.lintel.store.relay.Job;
import dev.lintel.store.relay.Jobs;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Transactions that their sender pays for, which are broadcast as they are. */
record OwnSending(Mempool pool, Jobs jobs, Job job) implements Sending {
    @Override
    public Uni<Long> nonce(BlockRef head) {
        return pool.nonce(job.from(), head);
    }

    @Override
    public Uni<Optional<Job.Item>> mined(int index) {
        return pool.receipt(job.transactions().get(index).hash())
                .chain(receipt -> receipt.map(it -> asIn(it, index).map(Optional::of))
                        .orElse(Uni.createFrom().item(Optional.empty())));
    }

    @Override
    public Uni<Job.Item> offer(int index, BlockRef head) {
        Job.Item item = job.transactions().get(index);
        return pool.knows(item.hash())
                .chain(known -> known
                        ? Uni.createFrom().item(item.sent())
                        : signed(index)
                                .chain(signed -> refusal(signed, head)
                                        .chain(reason -> reason.isPresent()
                                                ? Uni.createFrom().item(item.as(JobStatus.REVERTED, null, reason.get()))
                                                : pool.broadcast(signed.raw())
                                                        .map(declined -> declined.map(
                                                                        why -> item.as(JobStatus.PENDING, null, why))
                                                                .orElseGet(item::sent)))));
    }

    private Uni<Job.Item> asIn(Mempool.Receipt receipt, int index) {
        Job.Item item = job.transactions().get(index).sent();
        return receipt.succeeded()
                ? Uni.createFrom().item(item.as(JobStatus.MINED, receipt.block(), null))
                : signed(index)
                        .chain(signed -> refusal(signed, receipt.block()))
                        .onFailure(LintelException.of(Problem.NODE_BEHIND))
                        .recoverWithItem(Optional.empty())
                        .map(reason -> item.as(
                                JobStatus.REVERTED, receipt.block(), reason.orElse("It reverted when it was mined.")));
    }

    private Uni<Optional<String>> refusal(SignedTransaction signed, BlockRef at) {
        return signed.refusal(pool, at).map(refusal -> refusal.map(LintelException::detail));
    }

    private Uni<SignedTransaction> signed(int index) {
        return jobs.signed(job.id(), index).emitOn(Threads.BLOCKING).map(SignedTransaction::parse);
    }
}
