package dev.lintel.tests.faults;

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
import dev.lintel.store.webhooks.DeliveryQueue;
import dev.lintel.store.webhooks.Dispatch;
import dev.lintel.store.webhooks.Quota;
import dev.lintel.store.webhooks.Subscription;
import dev.lintel.store.webhooks.Subscriptions;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Rig;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The bounds and corners of the delivery queue, on a real Redis, with a history of 10 and a backlog of 5. */
class WebhookStoreTest {
    private static final OwnRedis REDIS = new OwnRedis();
    private static final ChainId CHAIN = ChainId.of(1);
    private static final BlockRef BLOCK = new BlockRef(7, Bytes.utf8("block").sha256());

    private final Subscriptions subscriptions = new Subscriptions(REDIS.scripts());
    private final Dispatch dispatch = new Dispatch(REDIS.scripts(), 10, 5);
    private final DeliveryQueue queue = new DeliveryQueue(REDIS.scripts());

    @BeforeEach
    void empty() {
        REDIS.send(Command.FLUSHALL);
    }

    @AfterAll
    static void stop() {
        REDIS.close();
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
        Rig.join(dispatch.replay(subscription, Instant.EPOCH, work -> {}));
        assertThat(drain(DeliveryQueue.Outcome.DELIVERED))
                .contains("failed", "later 19")
                .doesNotContain("later 0", "delivered", "failed and orphaned");
        assertThat(REDIS.keys("*:delivery:*")).hasSizeLessThanOrEqualTo(5);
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

        Rig.join(subscriptions.update(subscription, Optional.of("active")));
        Rig.join(dispatch.replay(subscription, Instant.EPOCH, work -> {}));
        announce("live");

        assertThat(status()).isEqualTo("active");
        assertThat(drain(DeliveryQueue.Outcome.DELIVERED))
                .containsExactly("b", "c", "d", "e", "f", "a:retracted", "missed", "live");
    }

    @Test
    void settingTheStatusThatASubscriptionHasExcusesNoneOfItsBacklog() {
        Subscription subscription = subscribe(0);
        announce("a", "b", "c");
        Rig.join(subscriptions.update(subscription, Optional.of("active")));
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

        Rig.join(dispatch.release(CHAIN, false, 8, Rig.join(dispatch.holds(CHAIN, false, 8)), false));
        assertThat(Rig.join(dispatch.holds(CHAIN, false, 8))).isEmpty();
        Rig.join(dispatch.release(CHAIN, false, 9, Rig.join(dispatch.holds(CHAIN, false, 9)), true));

        assertThat(drain(DeliveryQueue.Outcome.DELIVERED)).containsExactly("a");
    }

    @Test
    void testsAreBoundedAndPushNothingOutOfTheHistory() {
        Subscription subscription = subscribe(0);
        announce("a");
        drain(DeliveryQueue.Outcome.DELIVERED);

        IntStream.range(0, 50)
                .forEach(i -> Rig.join(dispatch.to(
                        "sub", Notice.of(EventType.WEBHOOK_TEST.create("test " + i, Instant.EPOCH, Json.object())))));

        assertThat(drain(DeliveryQueue.Outcome.DELIVERED)).hasSize(10).endsWith("test 49");
        assertThat(REDIS.keys("*:delivery:*")).hasSize(11);
        assertThat(Rig.join(dispatch.replay(subscription, Instant.EPOCH, work -> {})))
                .isOne();
    }

    @Test
    void anInvalidationIsSentOnceUnlessItsBlockComesBack() {
        subscribe(0);
        CacheInvalidated data = new CacheInvalidated(
                CHAIN, 7L, BLOCK.hash(), BLOCK.hash(), Anvil.OWNER, List.of("/"), CacheInvalidated.Reason.EVENT);
        List<String> sent = new ArrayList<>();

        for (long seenAt : List.of(1, 1, 2, 2)) {
            Rig.join(dispatch.toAll(
                    Notice.of(EventType.CACHE_INVALIDATED.create("a", CHAIN, Instant.ofEpochMilli(seenAt), data))));
            sent.addAll(drain(DeliveryQueue.Outcome.DELIVERED));
        }

        assertThat(sent).containsExactly("a", "a:2");
    }

    @Test
    void publishersShareAQuotaAndTheirSubscriptionsKeepEachRegistryFollowed() {
        IntPredicate create = i -> Rig.join(subscriptions.create(
                        new Subscription(
                                "sub" + i,
                                "",
                                List.of("royalty.paid"),
                                null,
                                null,
                                null,
                                0,
                                new Address("0x%040x".formatted(i)),
                                0),
                        "secret",
                        new Quota(20, 2, "client" + i, true)))
                == Quota.Verdict.GRANTED;
        assertThat(Rig.join(subscriptions.chains(List.of(CHAIN)))).isEmpty();

        assertThat(IntStream.range(0, 3).filter(create)).containsExactly(0, 1);
        Rig.join(subscriptions.delete("sub0"));

        assertThat(create.test(2)).isTrue();
        assertThat(Rig.join(subscriptions.chains(List.of(CHAIN)))).containsExactly(CHAIN);
    }

    @Test
    void neitherManyKeysNorManyAddressesTakeTheRoomOfProvenPublishers() {
        assertThat(granted(0, 100, 20, owner -> "one", false))
                .as("keys of one client")
                .isEqualTo(20);
        assertThat(granted(100, 200, 20, owner -> "many " + owner, false))
                .as("keys of many")
                .isEqualTo(20);
        assertThat(granted(200, 300, 20, owner -> "one", true))
                .as("funded keys of the first")
                .isEqualTo(20);
        assertThat(granted(300, 400, 20, owner -> "many " + owner, true))
                .as("one each for the last quarter")
                .isEqualTo(20);

        Rig.join(subscriptions.list(Optional.empty(), "", 100))
                .forEach(stored ->
                        Rig.join(subscriptions.delete(stored.subscription().id())));
        assertThat(REDIS.keys("*shares")).isEmpty();
        assertThat(granted(0, 1, 20, owner -> "one", true)).isEqualTo(20);
    }

    @Test
    void aReplayIsMeteredByWhatItReadsAndQueues() {
        Subscription subscription = subscribe(0);
        announce("a", "b", "c");
        drain(DeliveryQueue.Outcome.DELIVERED);
        AtomicLong work = new AtomicLong();

        Rig.join(dispatch.replay(subscription, Instant.now().plusSeconds(60), work::addAndGet));
        assertThat(work).hasValue(0);

        Rig.join(dispatch.replay(subscription, Instant.EPOCH, work::addAndGet));
        assertThat(work).hasValue(3 + 3 * 10);
    }

    @Test
    void anEventOnWhichTheScriptFailedIsDeliveredWhenItComesAgain() {
        subscribe(0);
        String queued = Keys.WEBHOOKS + "history:sub";
        REDIS.send(Command.SET, queued, "not a sorted set");
        assertThatThrownBy(() -> announce("a")).hasMessageContaining("WRONGTYPE");
        REDIS.send(Command.DEL, queued);

        announce("a");

        assertThat(drain(DeliveryQueue.Outcome.DELIVERED)).containsExactly("a");
        assertThat(REDIS.send(Command.GET, Keys.WEBHOOKS + "kept")).hasToString("2");
    }

    @Test
    void aLargeEventTakesMoreOfTheHistory() {
        Subscription subscription = subscribe(0);
        announce("small", "x".repeat(10_000));
        drain(DeliveryQueue.Outcome.DELIVERED);
        assertThat(Rig.join(dispatch.replay(subscription, Instant.EPOCH, work -> {})))
                .isEqualTo(2);
        drain(DeliveryQueue.Outcome.DELIVERED);
        announce("y".repeat(10_000));
        drain(DeliveryQueue.Outcome.DELIVERED);
        assertThat(Rig.join(dispatch.replay(subscription, Instant.EPOCH, work -> {})))
                .isOne();
    }

    /** Some owners each ask for so many subscriptions, of 80 in all. */
    private long granted(int firstOwner, int endOwner, int each, IntFunction<String> client, boolean proven) {
        return IntStream.range(firstOwner, endOwner)
                .mapToLong(owner -> IntStream.range(0, each)
                        .mapToObj(i -> new Subscription(
                                owner + "-" + i,
                                "",
                                List.of("royalty.paid"),
                                null,
                                null,
                                null,
                                0,
                                new Address("0x%040x".formatted(owner)),
                                0))
                        .map(asked -> Rig.join(
                                subscriptions.create(asked, "secret", new Quota(20, 80, client.apply(owner), proven))))
                        .takeWhile(Quota.Verdict.GRANTED::equals)
                        .count())
                .sum();
    }

    private Subscription subscribe(int confirmations) {
        Subscription subscription = new Subscription(
                "sub", "", List.of("royalty.collected", "cache.invalidated"), null, null, null, confirmations, null, 0);
        Rig.join(subscriptions.create(subscription, "secret", Quota.NONE));
        return subscription;
    }

    private String status() {
        return Rig.join(subscriptions.get("sub")).orElseThrow().status();
    }

    private void announce(String... ids) {
        RoyaltyCollected data =
                new RoyaltyCollected(CHAIN, 7, BLOCK.hash(), BLOCK.hash(), Anvil.OWNER, Anvil.OWNER, "1", Anvil.OWNER);
        Stream.of(ids)
                .forEach(id -> Rig.join(
                        dispatch.toAll(Notice.of(EventType.ROYALTY_COLLECTED.create(id, CHAIN, Instant.EPOCH, data)))));
    }

    private void retract(String id) {
        Rig.join(dispatch.toAll(Notice.of(EventRetracted.event(CHAIN, BLOCK, BLOCK.hash(), id, Instant.EPOCH))));
    }

    /** Gives all that is due one outcome, and gives its ids. */
    private List<String> drain(DeliveryQueue.Outcome outcome) {
        List<String> ids = Rig.join(queue.claim(1, 100, Duration.ofMinutes(1))).stream()
                .flatMap(batch -> batch.deliveries.stream())
                .map(DeliveryQueue.Due::eventId)
                .toList();
        Rig.join(queue.report(
                "sub",
                ids.stream()
                        .map(id -> new DeliveryQueue.Result(id, outcome, 0, "{}"))
                        .toList(),
                Duration.ofDays(1)));
        return ids;
    }
}
