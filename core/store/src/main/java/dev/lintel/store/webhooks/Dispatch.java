package dev.lintel.store.webhooks;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.Notice;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Response;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts events into the queues of those who subscribed to them. */
public final class Dispatch {
    private static final Script DISPATCH = Hooks.script("dispatch.lua");
    private static final Script LOG = Hooks.script("log.lua");
    private static final Script HOLDS = Hooks.script("holds.lua");
    private static final Script RELEASE = Hooks.script("release.lua");
    private static final int SLICE = 200;
    private static final long COST_OF_QUEUEING = 10;
    private static final long SAME_ID = -1;

    private final Hooks hooks;
    private final int history;
    private final int backlog;

    /** What {@code dispatch.lua} takes. {@code only} names the one subscription that a replay or a test is for. */
    private record Order(
            String id,
            String type,
            String chain,
            @Nullable BlockRef block,
            @Nullable String retracts,
            List<String> listings,
            boolean alwaysLogged,
            @Nullable String only,
            int history,
            int backlog) {}

    /** A delivery that waits for its block to be confirmed. {@code name} means something to the store alone. */
    public record Hold(String name, BlockRef block) {}

    /**
     * Sets the bounds of what is kept.
     *
     * @param history how many past events and deliveries are kept, in all
     * @param backlog how many deliveries may wait for one subscriber before it is disabled
     */
    public Dispatch(Scripts redis, int history, int backlog) {
        this.hooks = new Hooks(redis);
        this.history = history;
        this.backlog = backlog;
    }

    /**
     * Dispatching an event a second time does nothing. An invalidation whose block was orphaned and came back has its old
     * id and a later time, and goes under a new id so that receivers do not drop it as a repeat.
     */
    public Uni<Void> toAll(Notice notice) {
        List<String> listings = Subscription.listingsFor(notice);
        return send(notice, listings, null)
                .call(made -> made == SAME_ID && notice.type().equals(EventType.CACHE_INVALIDATED.name())
                        ? send(notice.withTimeInId(), listings, null)
                        : Uni.createFrom().voidItem())
                .replaceWithVoid();
    }

    /** Sends an event to one subscriber, whatever its filters. */
    public Uni<Void> to(String subscription, Notice notice) {
        return send(notice, List.of(), subscription).replaceWithVoid();
    }

    /**
     * Queues again the kept events since a time that a subscription matches, and gives their number.
     *
     * @param meter is told of the work as it is done: 1 for an event that is read, and 10 for one that is queued
     */
    public Uni<Long> replay(Subscription subscription, Instant since, LongConsumer meter) {
        Set<String> listings = Set.copyOf(subscription.listings());
        // A replayed delivery may fail again while this is still going, and is then found a second time.
        Set<String> failed = ConcurrentHashMap.newKeySet();
        return Multi.createBy()
                .concatenating()
                .streams(
                        kept(since, subscription.id(), meter).filter(notice -> failed.add(notice.id())),
                        kept(since, "", meter)
                                .filter(notice -> !failed.contains(notice.id()))
                                .filter(notice -> notice.routing().eventId() != null
                                        || Subscription.listingsFor(notice).stream()
                                                .anyMatch(listings::contains)))
                .invoke(() -> meter.accept(COST_OF_QUEUEING))
                .onItem()
                .transformToUniAndConcatenate(notice -> send(notice, List.of(), subscription.id()))
                .collect()
                .with(Collectors.summingLong(queued -> queued));
    }

    /** The events that a subscription failed to take or, for no subscription, those in the log. */
    private Multi<Notice> kept(Instant since, String subscription, LongConsumer meter) {
        AtomicLong after = new AtomicLong(since.toEpochMilli() * 1000 - 1);
        return Multi.createBy()
                .repeating()
                .uni(() -> hooks.run(LOG, after.get(), SLICE, subscription)
                        .invoke(rows -> rows.forEach(row -> after.set(row.get(0).toLong()))))
                .whilst(rows -> rows.size() == SLICE)
                .invoke(rows -> meter.accept(rows.size()))
                .onItem()
                .transformToIterable(rows -> rows.stream()
                        .map(row -> Notice.read(row.get(1).toString()))
                        .toList());
    }

    /** Some of the holds on a chain that end by a height: of the head, or of the finalized block. */
    public Uni<List<Hold>> holds(ChainId chain, boolean forFinality, long height) {
        return hooks.run(HOLDS, heldKey(chain, forFinality), height, SLICE)
                .map(reply -> reply.stream()
                        .map(Response::toString)
                        .map(name -> {
                            String[] parts = name.split(" ", 3);
                            return new Hold(name, new BlockRef(Long.parseLong(parts[0]), Bytes.fromHex(parts[1])));
                        })
                        .toList());
    }

    /** Sends held deliveries if their block is canonical. If it is not, they are looked at again above {@code height}. */
    public Uni<Void> release(ChainId chain, boolean forFinality, long height, List<Hold> holds, boolean canonical) {
        return hooks.run(
                        RELEASE,
                        heldKey(chain, forFinality),
                        canonical,
                        Json.write(holds.stream().map(Hold::name).toList()),
                        height)
                .replaceWithVoid();
    }

    private static String heldKey(ChainId chain, boolean forFinality) {
        return chain + (forFinality ? ":finalized" : ":confirmed");
    }

    /** Invalidations come from any contract at all, so they are kept only if someone wants them. */
    private Uni<Long> send(Notice notice, List<String> listings, @Nullable String only) {
        Order order = new Order(
                notice.id(),
                notice.type(),
                Objects.toString(notice.routing().chainId(), ""),
                notice.block().orElse(null),
                notice.routing().eventId(),
                listings,
                notice.routing().publisher() != null,
                only,
                history,
                backlog);
        return hooks.run(DISPATCH, Json.write(order), notice.json()).map(Response::toLong);
    }
}
