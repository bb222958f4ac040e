package dev.lintel.store.relay;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Authorization;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.sponsor.SignedOperation;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Signed transactions of one sender, or user operations that the sponsor pays for, and what has become of each. Times are in milliseconds since 1970.
 * @param sponsored true, or absent
 * @param movedAt when a transaction was last broadcast, mined, replaced or orphaned, or else when the job was given
 * @param doubtedAt since when the node has told of a loss that may only be its own lag
 * @param announced the id of the event for the present status, if a reorg could undo that
 * @param outbox events that Kafka has yet to acknowledge
 */
public record Job(
        String id,
        ChainId chain,
        Address from,
        @Nullable Boolean sponsored,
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
     * @param carrier the sponsor's transaction that an operation was last seen mined in */
    public record Item(
            Bytes hash,
            long nonce,
            Address to,
            JobStatus status,
            boolean broadcast,
            @Nullable BlockRef block,
            @Nullable String error,
            @Nullable Bytes carrier) {
        static Item of(Bytes hash, long nonce, Address to) {
            return new Item(hash, nonce, to, JobStatus.PENDING, false, null, null, null);
        }

        public Item as(JobStatus next, @Nullable BlockRef at, @Nullable String why) {
            return new Item(hash, nonce, to, next, broadcast, at, why, carrier);
        }

        public Item sent() {
            return new Item(hash, nonce, to, JobStatus.PENDING, true, null, null, null);
        }

        public Item unsent() {
            return new Item(hash, nonce, to, JobStatus.PENDING, false, null, null, null);
        }

        public Item minedIn(Bytes transaction, BlockRef at, Optional<String> failure) {
            return new Item(
                    hash,
                    nonce,
                    to,
                    failure.isPresent() ? JobStatus.REVERTED : JobStatus.MINED,
                    true,
                    at,
                    failure.orElse(null),
                    transaction);
        }

        public Bytes transactionHash() {
            return requireNonNullElse(carrier, hash);
        }

        public boolean isOnChain() {
            return block != null && status != JobStatus.REPLACED;
        }
    }

    /** The same transactions make the same id. */
    public static Job of(List<SignedTransaction> signed, long now) {
        List<Item> items = signed.stream()
                .map(it -> Item.of(it.hash(), it.nonce(), it.call().to()))
                .toList();
        return new Job(
                idOf(items.stream().map(Item::hash)),
                signed.get(0).chain(),
                signed.get(0).call().from(),
                null,
                JobStatus.PENDING,
                items,
                now,
                now,
                null,
                null,
                List.of());
    }

    /** The same operations, with the same authorization, make the same id. */
    public static Job of(ChainId chain, List<SignedOperation> signed, long now) {
        List<Item> items = signed.stream()
                .map(it -> Item.of(it.operation().hash(chain), it.operation().nonce(), it.site()))
                .toList();
        return new Job(
                idOf(Stream.concat(
                        items.stream().map(Item::hash),
                        Stream.ofNullable(signed.get(0).authorization()).map(Authorization::signature))),
                chain,
                signed.get(0).author(),
                true,
                JobStatus.PENDING,
                items,
                now,
                now,
                null,
                null,
                List.of());
    }

    private static String idOf(Stream<Bytes> parts) {
        return "job_" + Bytes.concat(parts.toList()).keccak().hex().substring(2);
    }

    public boolean hasSponsor() {
        return sponsored != null;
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
        return new Job(id, chain, from, sponsored, status, items, createdAt, movedAt, doubtedAt, announced, outbox);
    }

    public Job moved(long now) {
        return new Job(id, chain, from, sponsored, status, transactions, createdAt, now, null, announced, outbox);
    }

    public Job doubted(@Nullable Long since) {
        return new Job(id, chain, from, sponsored, status, transactions, createdAt, movedAt, since, announced, outbox);
    }

    public Job withOutbox(List<String> events) {
        return new Job(
                id, chain, from, sponsored, status, transactions, createdAt, movedAt, doubtedAt, announced, events);
    }

    /** Takes a new status, and queues its event. {@code before} is the job as it was last stored. */
    public Job announce(JobStatus next, Job before, BlockRef head, Instant now) {
        List<String> events = new ArrayList<>(outbox);
        if (announced != null && next != JobStatus.FINALIZED) {
            Item undone = before.failure().orElse(before.last());
            events.add(Json.write(EventRetracted.event(
                    chain, requireNonNull(undone.block), undone.transactionHash(), announced, now)));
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
                        onChain ? deciding.transactionHash() : null,
                        transactions.get(0).to,
                        from,
                        id,
                        next,
                        next.isFailure() ? deciding.error : null))));
        return new Job(
                id,
                chain,
                from,
                sponsored,
                next,
                transactions,
                createdAt,
                movedAt,
                doubtedAt,
                onChain ? eventId : null,
                events);
    }
}
