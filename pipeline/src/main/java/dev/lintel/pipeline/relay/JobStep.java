package dev.lintel.pipeline.relay;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.rpc.RpcNode;
import dev.lintel.schemas.JobStatus;
import dev.lintel.store.relay.Job;
import dev.lintel.store.relay.Jobs;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;

/** One look at a job. It goes by what the chain says, so it can be repeated, or cut off at any point. */
final class JobStep {
    /** A node may lag, or index a receipt after its block. A loss is believed once it has lasted this long. */
    private static final Duration DOUBT = Duration.ofSeconds(2);

    /** What a step needs besides the job. */
    record Surroundings(
            RpcNode node, Sending sending, Jobs jobs, Visibility visibility, Duration expiry, int reorgDepth) {}

    /** {@code settled} says that nothing more can happen to the job. */
    record Outcome(Job job, boolean settled) {}

    private final Surroundings around;

    private final Job before;
    private final BlockRef head;
    private final long now = System.currentTimeMillis();

    private JobStep(Surroundings around, Job before, BlockRef head) {
        this.around = around;

        this.before = before;
        this.head = head;
    }

    static Uni<Outcome> take(Surroundings around, Job job) {
        return around.node.highest().chain(head -> new JobStep(around, job, head.ref()).run());
    }

    private Uni<Outcome> run() {
        return undoOrphans(before)
                .chain(job -> job.equals(before) && !isAboveHead(job)
                        ? advance(job).chain(this::conclude)
                        : Uni.createFrom().item(new Outcome(reported(job), false)));
    }

    /** Blocks are checked from the newest back, since one that is canonical vouches for those before it. */
    private Uni<Job> undoOrphans(Job job) {
        int index = job.lastInABlock().orElse(-1);
        if (index < 0) {
            return Uni.createFrom().item(job);
        }
        Job.Item item = job.transactions().get(index);
        Supplier<Uni<Job>> undo = () -> undoOrphans(
                job.with(index, item.as(JobStatus.PENDING, null, null)).moved(now));
        if (isAboveHead(job)) {
            return isCertain() ? undo.get() : Uni.createFrom().item(doubting(job));
        }
        return isCanonical(requireNonNull(item.block()))
                .chain(stands -> stands ? Uni.createFrom().item(job) : undo.get());
    }

    /** The nonce is read before the receipt, so that a transaction mined in between does not look replaced. */
    private Uni<Job> advance(Job job) {
        int index = job.next();
        if (index == job.transactions().size() || job.transactions().get(index).isOnChain()) {
            return Uni.createFrom().item(job.doubted(null));
        }
        Job.Item item = job.transactions().get(index);
        return around.sending
                .nonce(head)
                .chain(nonce -> around.sending.mined(index).chain(mined -> {
                    if (mined.isPresent()) {
                        return isCanonical(requireNonNull(mined.get().block()))
                                .map(stands ->
                                        stands ? job.with(index, mined.get()).moved(now) : job);
                    }
                    if (item.status().isFailure()) {
                        return Uni.createFrom().item(job.doubted(null));
                    }
                    if (nonce > item.nonce()) {
                        return Uni.createFrom()
                                .item(
                                        isCertain()
                                                ? job.with(
                                                                index,
                                                                item.as(
                                                                        JobStatus.REPLACED,
                                                                        head,
                                                                        "Another transaction with nonce " + item.nonce()
                                                                                + " was mined."))
                                                        .moved(now)
                                                : doubting(job));
                    }
                    if (nonce < item.nonce()) {
                        return awaitTurn(job, index, nonce);
                    }
                    // It is offered first, so that a job which waited out an outage is not failed untried.
                    return around.sending
                            .offer(index, head)
                            .onFailure(LintelException.class)
                            .recoverWithItem(failure -> item.as(JobStatus.PENDING, null, failure.detail()))
                            .map(offered -> offered.broadcast() && !item.broadcast()
                                    ? job.with(index, offered).moved(now)
                                    : job.with(index, expiredIfLate(offered)).doubted(null));
                }));
    }

    /** A job does not expire while the sender's earlier jobs are still under way. */
    private Uni<Job> awaitTurn(Job job, int index, long nonce) {
        Job.Item item = job.transactions().get(index);
        Job.Item late =
                expiredIfLate(item.as(JobStatus.PENDING, null, "It waits for the sender's nonce " + nonce + "."));
        return late.status() == JobStatus.PENDING
                ? Uni.createFrom().item(job.with(index, late).doubted(null))
                : around.jobs
                        .nextNonce(job.chain(), job.from(), nonce)
                        .map(reached -> reached >= item.nonce() ? job.moved(now) : job.with(index, late));
    }

    /** Not what a sponsor has sent, since it withdraws that itself. */
    private Job.Item expiredIfLate(Job.Item item) {
        return item.status() == JobStatus.PENDING
                        && !(before.hasSponsor() && item.broadcast())
                        && now - before.movedAt() > around.expiry.toMillis()
                ? item.as(
                        JobStatus.EXPIRED,
                        null,
                        ("It was not mined within " + around.expiry.toSeconds() + " s. "
                                        + requireNonNullElse(item.error(), ""))
                                .strip())
                : item;
    }

    private Uni<Outcome> conclude(Job job) {
        int next = job.next();
        if (next < job.transactions().size()) {
            Job told = reported(job);
            return job.transactions().get(next).status().isFailure()
                    ? isFinal(job).map(settled -> new Outcome(told, settled))
                    : Uni.createFrom().item(new Outcome(told, false));
        }
        if (job.status() != JobStatus.MINED && job.status() != JobStatus.FINALIZED) {
            return around.visibility
                    .shows(
                            job.chain(),
                            requireNonNull(job.last().block()),
                            Duration.ofMillis(now - job.movedAt()),
                            this::isCanonical)
                    .map(shows -> new Outcome(as(job, shows ? JobStatus.MINED : JobStatus.PENDING), false));
        }
        return isFinal(job)
                .map(settled -> new Outcome(settled ? as(finalized(job), JobStatus.FINALIZED) : job, settled));
    }

    /** The status that follows from the transactions alone, which is any but a first {@code mined}. */
    private Job reported(Job job) {
        return as(
                job,
                job.failure()
                        .map(Job.Item::status)
                        .orElse(job.next() < job.transactions().size() ? JobStatus.PENDING : job.status()));
    }

    private Job as(Job job, JobStatus status) {
        return status == job.status() ? job : job.announce(status, before, head, Instant.ofEpochMilli(now));
    }

    private static Job finalized(Job job) {
        return job.with(job.transactions().stream()
                .map(item -> item.as(JobStatus.FINALIZED, item.block(), null))
                .toList());
    }

    private Uni<Boolean> isFinal(Job job) {
        Optional<BlockRef> newest = newestBlock(job);
        return newest.isEmpty()
                ? Uni.createFrom().item(true)
                : around.node
                        .finalHeight(around.reorgDepth)
                        .chain(height -> height < newest.get().number()
                                ? Uni.createFrom().item(false)
                                : isCanonical(newest.get()));
    }

    private Uni<Boolean> isCanonical(BlockRef block) {
        return block.equals(head) ? Uni.createFrom().item(true) : around.node.isCanonical(block);
    }

    private boolean isAboveHead(Job job) {
        return newestBlock(job).filter(block -> block.number() > head.number()).isPresent();
    }

    private static Optional<BlockRef> newestBlock(Job job) {
        return job.lastInABlock().stream()
                .mapToObj(index -> requireNonNull(job.transactions().get(index).block()))
                .findFirst();
    }

    private boolean isCertain() {
        return before.doubtedAt() != null && now - before.doubtedAt() >= DOUBT.toMillis();
    }

    private Job doubting(Job job) {
        return job.doubted(requireNonNullElse(before.doubtedAt(), now));
    }
}
