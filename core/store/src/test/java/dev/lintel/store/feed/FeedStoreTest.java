package dev.lintel.store.feed;

import static dev.lintel.store.redis.TestRedis.join;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.store.redis.TestRedis;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FeedStoreTest {
    private static final Site SITE = new Site(ChainId.of(1), Address.STRANGER);

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
    }

    @Test
    void theFeedTakesABatchOnceAndSaysWhenACursorHasBeenTrimmedAway() {
        FeedStore feed = new FeedStore(TestRedis.scripts(), 10);
        CloudEvent<CacheInvalidated> event = EventType.CACHE_INVALIDATED.create(
                "id",
                SITE.chain(),
                Instant.EPOCH,
                new CacheInvalidated(
                        SITE.chain(), null, null, null, SITE.contract(), List.of("/"), CacheInvalidated.Reason.PURGE));
        String start = join(feed.read(FeedStore.NEWEST, 10, Duration.ZERO)).next();

        join(feed.append("batch", List.of(event)));
        join(feed.append("batch", List.of(event)));
        assertThat(join(feed.read(start, 10, Duration.ZERO)).items())
                .extracting(FeedStore.Item::event)
                .containsExactly(event);
        assertThat(join(feed.read(start, 10, Duration.ofHours(1))).items())
                .as("before it has settled")
                .isEmpty();

        join(feed.append("many", Collections.nCopies(500, event)));
        FeedStore.Slice late = join(feed.read(start, 10, Duration.ZERO));
        assertThat(late.expired()).isTrue();
        assertThat(join(feed.read(late.next(), 10, Duration.ZERO)).expired()).isFalse();
    }
}
