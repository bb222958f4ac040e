package dev.lintel.store.relay;

import static java.util.Objects.requireNonNull;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.write.SignedTransaction;
import dev.lintel.schemas.EventRetracted;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.JobStatus;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.RelayUpdated;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Signed transactions of one sender, and what has become of each. Times are in milliseconds since 1970.
 *
 * @param movedAt when a transaction was last broadcast, mined, replaced or orphaned, or else when the job was given
 * @param doubtedAt since when the node has told of a loss that may only be its own lag
 * @param announced the id of the event for the present status, if a reorg could undo that
 * @param outbox events that Kafka has yet to acknowledge
 */
public record Job(
        String id,
        ChainId chain,
        Address from,
        JobStatus status,
        List<Item> transactions,
        long createdAt,
        long movedAt,
        @Nullable Long doubtedAt,
        @Nullable String announced,
        List<String> outbox) {
    /**
     * One transaction.
     *
     * @param block where it was mined or, if it was replaced, where its nonce was seen to be used
     * @param error why it failed, or why the node does not take it for now
     */
    public record Item(
            Bytes hash,
            long nonce,
            Address to,
            JobStatus status,
            boolean broadcast,
            @Nullable BlockRef block,
            @Nullable String error) {
        public Item as(JobStatus next, @Nullable BlockRef at, @Nullable String why) {
            return new Item(hash, nonce, to, next, broadcast, at, why);
        }

        public Item sent() {
            return new Item(hash, nonce, to, JobStatus.PENDING, true, null, null);
        }

        public boolean isOnChain() {
            return block != null && status != JobStatus.REPLACED;
        }
    }

    /** The same transactions make the same id. */
    public static Job of(List<SignedTransaction> signed, long now) {
        List<Item> items = signed.stream()
                .map(it -> new Item(it.hash(), it.nonce(), it.call().to(), JobStatus.PENDING, false, null, null))
                .toList();
        String id = "job_"
                + Bytes.concat(items.stream().map(Item::hash).toList())
                        .keccak()
                        .hex()
                        .substring(2);
        return new Job(
                id,
                signed.get(0).chain(),
                signed.get(0).call().from(),
                JobStatus.PENDING,
                items,
                now,
                now,
                null,
                null,
                List.of());
    }

    /** The place of the first transaction that has not succeeded, which is past the end if all have. */
    public int next() {
        return (int) transactions.stream()
                .takeWhile(item -> item.status == JobStatus.MINED || item.status == JobStatus.FINALIZED)
                .count();
    }

    public Item last() {
        return transactions.get(transactions.size() - 1);
    }

    public Optional<Item> failure() {
        return transactions.stream().filter(item -> item.status.isFailure()).findFirst();
    }

    /** The place of the last transaction that rests on a block. */
    public OptionalInt lastInABlock() {
        return IntStream.range(0, transactions.size())
                .filter(i -> transactions.get(i).block != null)
                .max();
    }

    /** Whether it failed without using up a nonce, so that it can be tried again. */
    public boolean mayReopen() {
        return failure().filter(item -> item.block == null).isPresent();
    }

    public Job reopened(long now) {
        return with(transactions.stream()
                        .map(item -> item.status.isFailure() ? item.as(JobStatus.PENDING, null, null) : item)
                        .toList())
                .moved(now);
    }

    public Job with(int index, Item item) {
        List<Item> items = new ArrayList<>(transactions);
        items.set(index, item);
        return with(items);
    }

    public Job with(List<Item> items) {
        return new Job(id, chain, from, status, items, createdAt, movedAt, doubtedAt, announced, outbox);
    }

    public Job moved(long now) {
        return new Job(id, chain, from, status, transactions, createdAt, now, null, announced, outbox);
    }

    public Job doubted(@Nullable Long since) {
        return new Job(id, chain, from, status, transactions, createdAt, movedAt, since, announced, outbox);
    }

    public Job withOutbox(List<String> events) {
        return new Job(id, chain, from, status, transactions, createdAt, movedAt, doubtedAt, announced, events);
    }

    /** Takes a new status, and queues its event. {@code before} is the job as it was last stored. */
    public Job announce(JobStatus next, Job before, BlockRef head, Instant now) {
        List<String> events = new ArrayList<>(outbox);
        if (announced != null && next != JobStatus.FINALIZED) {
            Item undone = before.failure().orElse(before.last());
            events.add(
                    Json.write(EventRetracted.event(chain, requireNonNull(undone.block), undone.hash, announced, now)));
        }
        Item deciding = failure().orElse(last());
        boolean onChain = next != JobStatus.PENDING && deciding.isOnChain();
        BlockRef block = onChain ? requireNonNull(deciding.block) : head;
        String eventId = id + ":" + next.word() + ":" + now.toEpochMilli();
        events.add(Json.write(EventType.RELAY_UPDATED.create(
                eventId,
                chain,
                now,
                new RelayUpdated(
                        chain,
                        block.number(),
                        block.hash(),
                        onChain ? deciding.hash : null,
                        transactions.get(0).to,
                        from,
                        id,
                        next,
                        next.isFailure() ? deciding.error : null))));
        return new Job(
                id, chain, from, next, transactions, createdAt, movedAt, doubtedAt, onChain ? eventId : null, events);
    }
}
