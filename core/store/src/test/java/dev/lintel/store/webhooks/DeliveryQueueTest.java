package dev.lintel.store.webhooks;

import static dev.lintel.store.redis.TestRedis.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.EventRetracted;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.Json;
import dev.lintel.schemas.Notice;
import dev.lintel.schemas.RoyaltyCollected;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.TestRedis;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The bounds and corners of the delivery queue, on a real Redis, with a history of 10 and a backlog of 5. */
class DeliveryQueueTest {
    private static final Address OWNER = new Address("0x" + "a1".repeat(20));
    private static final ChainId CHAIN = ChainId.of(1);
    private static final BlockRef BLOCK = new BlockRef(7, Bytes.utf8("block").sha256());

    private final Subscriptions subscriptions = new Subscriptions(TestRedis.scripts());
    private final Dispatch dispatch = new Dispatch(TestRedis.scripts(), 10, 5);
    private final DeliveryQueue queue = new DeliveryQueue(TestRedis.scripts());

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
    }

    @Test
    void aRetractionAndAReplayOfWhatFailedBothOutliveTheHistory() {
        Subscription subscription = subscribe(0);
        announce("delivered");
        drain(DeliveryQueue.Outcome.DELIVERED);
        announce("failed", "failed and orphaned");
        drain(DeliveryQueue.Outcome.FAILED);
        for (int i = 0; i < 20; i++) {
            announce("later " + i);
            drain(DeliveryQueue.Outcome.DELIVERED);
        }

        retract("delivered");
        retract("failed and orphaned");
        assertThat(drain(DeliveryQueue.Outcome.DELIVERED))
                .containsExactly("delivered:retracted", "failed and orphaned:retracted");
        join(dispatch.replay(subscription, Instant.EPOCH, work -> {}));
        assertThat(drain(DeliveryQueue.Outcome.DELIVERED))
                .contains("failed", "later 19")
                .doesNotContain("later 0", "delivered", "failed and orphaned");
        assertThat(TestRedis.keys("*:delivery:*")).hasSizeLessThanOrEqualTo(5);
    }

    @Test
    void aBacklogDisablesAndTheWayBackLosesNeitherEventsNorRetractions() {
        Subscription subscription = subscribe(0);
        announce("a");
        drain(DeliveryQueue.Outcome.DELIVERED);
        announce("b", "c", "d", "e", "f");
        assertThat(status()).isEqualTo("disabled");
        retract("a");
        announce("missed");

        join(subscriptions.update(subscription, Optional.of("active")));
        join(dispatch.replay(subscription, Instant.EPOCH, work -> {}));
        announce("live");

        assertThat(status()).isEqualTo("active");
        assertThat(drain(DeliveryQueue.Outcome.DELIVERED))
                .containsExactly("b", "c", "d", "e", "f", "a:retracted", "missed", "live");
    }

    @Test
    void settingTheStatusThatASubscriptionHasExcusesNoneOfItsBacklog() {
        Subscription subscription = subscribe(0);
        announce("a", "b", "c");
        join(subscriptions.update(subscription, Optional.of("active")));
        announce("d", "e");

        assertThat(status()).isEqualTo("disabled");
    }

    @Test
    void heldDeliveriesCountTowardsTheBacklog() {
        subscribe(100);

        announce("a", "b", "c", "d", "e");

        assertThat(status()).isEqualTo("disabled");
    }

    @Test
    void oneSightOfAnotherForkDoesNotCancelAHold() {
        subscribe(1);
        announce("a");

        join(dispatch.release(CHAIN, false, 8, join(dispatch.holds(CHAIN, false, 8)), false));
        assertThat(join(dispatch.holds(CHAIN, false, 8))).isEmpty();
        join(dispatch.release(CHAIN, false, 9, join(dispatch.holds(CHAIN, false, 9)), true));

        assertThat(drain(DeliveryQueue.Outcome.DELIVERED)).containsExactly("a");
    }

    @Test
    void testsAreBoundedAndPushNothingOutOfTheHistory() {
        Subscription subscription = subscribe(0);
        announce("a");
        drain(DeliveryQueue.Outcome.DELIVERED);

        IntStream.range(0, 50)
                .forEach(i -> join(dispatch.to(
                        "sub", Notice.of(EventType.WEBHOOK_TEST.create("test " + i, Instant.EPOCH, Json.object())))));

        assertThat(drain(DeliveryQueue.Outcome.DELIVERED)).hasSize(10).endsWith("test 49");
        assertThat(TestRedis.keys("*:delivery:*")).hasSize(11);
        assertThat(join(dispatch.replay(subscription, Instant.EPOCH, work -> {})))
                .isOne();
    }

    @Test
    void anInvalidationIsSentOnceUnlessItsBlockComesBack() {
        subscribe(0);
        CacheInvalidated data = new CacheInvalidated(
                CHAIN, 7L, BLOCK.hash(), BLOCK.hash(), OWNER, List.of("/"), CacheInvalidated.Reason.EVENT);
        List<String> sent = new ArrayList<>();

        for (long seenAt : List.of(1, 1, 2, 2)) {
            join(dispatch.toAll(
                    Notice.of(EventType.CACHE_INVALIDATED.create("a", CHAIN, Instant.ofEpochMilli(seenAt), data))));
            sent.addAll(drain(DeliveryQueue.Outcome.DELIVERED));
        }

        assertThat(sent).containsExactly("a", "a:2");
    }

    @Test
    void aReplayIsMeteredByWhatItReadsAndQueues() {
        Subscription subscription = subscribe(0);
        announce("a", "b", "c");
        drain(DeliveryQueue.Outcome.DELIVERED);
        AtomicLong work = new AtomicLong();

        join(dispatch.replay(subscription, Instant.now().plusSeconds(60), work::addAndGet));
        assertThat(work).hasValue(0);

        join(dispatch.replay(subscription, Instant.EPOCH, work::addAndGet));
        assertThat(work).hasValue(3 + 3 * 10);
    }

    @Test
    void anEventOnWhichTheScriptFailedIsDeliveredWhenItComesAgain() {
        subscribe(0);
        String queued = Keys.WEBHOOKS + "history:sub";
        TestRedis.send(Command.SET, queued, "not a sorted set");
        assertThatThrownBy(() -> announce("a")).hasMessageContaining("WRONGTYPE");
        TestRedis.send(Command.DEL, queued);

        announce("a");

        assertThat(drain(DeliveryQueue.Outcome.DELIVERED)).containsExactly("a");
        assertThat(TestRedis.send(Command.GET, Keys.WEBHOOKS + "kept")).hasToString("2");
    }

    @Test
    void aLargeEventTakesMoreOfTheHistory() {
        Subscription subscription = subscribe(0);
        announce("small", "x".repeat(10_000));
        drain(DeliveryQueue.Outcome.DELIVERED);
        assertThat(join(dispatch.replay(subscription, Instant.EPOCH, work -> {})))
                .isEqualTo(2);
        drain(DeliveryQueue.Outcome.DELIVERED);
        announce("y".repeat(10_000));
        drain(DeliveryQueue.Outcome.DELIVERED);
        assertThat(join(dispatch.replay(subscription, Instant.EPOCH, work -> {})))
                .isOne();
    }

    private Subscription subscribe(int confirmations) {
        Subscription subscription = new Subscription(
                "sub", "", List.of("royalty.collected", "cache.invalidated"), null, null, null, confirmations, null, 0);
        join(subscriptions.create(subscription, "secret", Quota.NONE));
        return subscription;
    }

    private String status() {
        return join(subscriptions.get("sub")).orElseThrow().status();
    }

    private void announce(String... ids) {
        RoyaltyCollected data = new RoyaltyCollected(CHAIN, 7, BLOCK.hash(), BLOCK.hash(), OWNER, OWNER, "1", OWNER);
        Stream.of(ids)
                .forEach(id -> join(
                        dispatch.toAll(Notice.of(EventType.ROYALTY_COLLECTED.create(id, CHAIN, Instant.EPOCH, data)))));
    }

    private void retract(String id) {
        join(dispatch.toAll(Notice.of(EventRetracted.event(CHAIN, BLOCK, BLOCK.hash(), id, Instant.EPOCH))));
    }

    /** Gives all that is due one outcome, and gives its ids. */
    private List<String> drain(DeliveryQueue.Outcome outcome) {
        List<String> ids = join(queue.claim(1, 100, Duration.ofMinutes(1))).stream()
                .flatMap(batch -> batch.deliveries.stream())
                .map(DeliveryQueue.Due::eventId)
                .toList();
        join(queue.report(
                "sub",
                ids.stream()
                        .map(id -> new DeliveryQueue.Result(id, outcome, 0, "{}"))
                        .toList(),
                Duration.ofDays(1)));
        return ids;
    }
}
