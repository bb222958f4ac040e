package dev.lintel.store.webhooks;

import static dev.lintel.store.redis.TestRedis.join;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.store.redis.TestRedis;
import io.vertx.redis.client.Command;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class QuotaTest {
    private static final ChainId CHAIN = ChainId.of(1);

    private final Subscriptions subscriptions = new Subscriptions(TestRedis.scripts());

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
    }

    @Test
    void publishersShareAQuotaAndTheirSubscriptionsKeepEachRegistryFollowed() {
        IntPredicate create = i -> join(subscriptions.create(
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
        assertThat(join(subscriptions.chains(List.of(CHAIN)))).isEmpty();

        assertThat(IntStream.range(0, 3).filter(create)).containsExactly(0, 1);
        join(subscriptions.delete("sub0"));

        assertThat(create.test(2)).isTrue();
        assertThat(join(subscriptions.chains(List.of(CHAIN)))).containsExactly(CHAIN);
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

        join(subscriptions.list(Optional.empty(), "", 100))
                .forEach(stored ->
                        join(subscriptions.delete(stored.subscription().id())));
        assertThat(TestRedis.keys("*shares")).isEmpty();
        assertThat(granted(0, 1, 20, owner -> "one", true)).isEqualTo(20);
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
                        .map(asked -> join(
                                subscriptions.create(asked, "secret", new Quota(20, 80, client.apply(owner), proven))))
                        .takeWhile(Quota.Verdict.GRANTED::equals)
                        .count())
                .sum();
    }
}
