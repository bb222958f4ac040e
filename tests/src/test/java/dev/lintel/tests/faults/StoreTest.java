package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.schemas.CacheInvalidated;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.CloudEvent;
import dev.lintel.schemas.EventType;
import dev.lintel.schemas.HeadMove;
import dev.lintel.store.cache.ChainState;
import dev.lintel.store.cache.Entry;
import dev.lintel.store.cache.Freshness;
import dev.lintel.store.cache.Invalidations;
import dev.lintel.store.cache.Page;
import dev.lintel.store.cache.PageKey;
import dev.lintel.store.cache.PageStore;
import dev.lintel.store.cache.Version;
import dev.lintel.store.feed.FeedStore;
import dev.lintel.store.redis.Script;
import dev.lintel.store.redis.Scripts;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Rig;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The store's bounds and corners, on a real Redis. */
class StoreTest {
    private static final OwnRedis REDIS = new OwnRedis();
    private static final Site SITE = new Site(ChainId.of(1), Anvil.OWNER);
    private static final PageKey KEY = new PageKey(SITE, "page");

    private final PageStore store = new PageStore(REDIS.scripts());
    private final Invalidations invalidations = new Invalidations(REDIS.scripts());
    private long observedAt = 1;

    @BeforeEach
    void empty() {
        REDIS.send(Command.FLUSHALL);
    }

    @AfterAll
    static void stop() {
        REDIS.close();
    }

    @Test
    void aContentAddressedPageOutlivesPurgesAndEpochs() {
        put(Reuse.Kind.FOREVER, block(1, 0));

        purge(List.of("*"));
        move(null, null, block(9, 0));

        assertThat(isStored()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"/other/%d, 9000, 1001", "/other/%d/*, 128, 1"})
    void marksThatOutgrowTheirBoundClearTheSite(String form, int within, int more) {
        put(Reuse.Kind.UNTIL_CLEARED, block(1, 0));

        purge(IntStream.range(0, within).mapToObj(form::formatted).toList());
        assertThat(isStored()).isTrue();
        purge(IntStream.range(within, within + more).mapToObj(form::formatted).toList());
        assertThat(isStored()).isFalse();
    }

    @Test
    void anOrphanedPageStaysDeadAfterMoreReorgsThanAreRemembered() {
        move(null, null, block(1, 0));
        put(Reuse.Kind.UNTIL_CLEARED, block(1, 0));
        BlockRef head = block(1, 0);

        for (int height = 1; height <= 50; height++) {
            move(head, block(height - 1, 1), block(height + 1, 0));
            head = block(height + 1, 0);
        }

        assertThat(isStored()).isFalse();
    }

    @Test
    void aPageFromBeforeTheForkSurvivesAReorg() {
        move(null, null, block(1, 0));
        put(Reuse.Kind.UNTIL_CLEARED, block(1, 0));
        move(block(1, 0), block(1, 0), block(2, 0));

        move(block(2, 0), block(1, 0), block(2, 1));

        assertThat(isStored()).isTrue();
    }

    @Test
    void anotherSitesEventsSpareAPageUntilTheyAreTooManyToRememberOrItsOwnComes() {
        Entry entry = put(Reuse.Kind.UNTIL_CLEARED, block(1, 0));
        IntConsumer purgeOther = i -> Rig.join(invalidations.purge(
                new Site(SITE.chain(), new Address("0x%040x".formatted(i))), List.of(PathPattern.EVERYTHING)));
        IntStream.range(0, 200).forEach(i -> purgeOther.accept(i % 32));
        assertThat(Freshness.isStillUncleared(entry, entry.version(), state())).isTrue();

        Version checked = state().version();
        purgeOther.accept(32);
        assertThat(List.of(
                        Freshness.isStillUncleared(entry, entry.version(), state()),
                        Freshness.isStillUncleared(entry, checked, state())))
                .containsExactly(false, true);

        purge(List.of("/elsewhere"));
        purgeOther.accept(0);
        assertThat(Freshness.isStillUncleared(entry, checked, state())).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a reorg", "an earlier release"})
    void nothingIsSparedByATickFrom(String what) {
        move(null, null, block(1, 0));
        Site other = new Site(SITE.chain(), Address.STRANGER);
        Rig.join(invalidations.purge(other, List.of(PathPattern.EVERYTHING)));
        Entry entry = put(Reuse.Kind.UNTIL_CLEARED, block(1, 0));
        if (what.equals("a reorg")) {
            move(block(1, 0), block(0, 0), block(1, 1));
        } else {
            REDIS.send(
                    Command.EVAL,
                    "local s = cjson.decode(redis.call('GET', KEYS[1])) s.tick = s.tick + 1 return redis.call('SET', KEYS[1], cjson.encode(s))",
                    1,
                    "lintel:v1:{1}:state");
        }

        assertThat(Freshness.isStillUncleared(entry, entry.version(), state())).isFalse();
        Rig.join(invalidations.purge(other, List.of(PathPattern.EVERYTHING)));
        assertThat(Freshness.isStillUncleared(entry, entry.version(), state())).isFalse();
    }

    @Test
    void everyKeyHasTheFormatVersionAndAHashTagAndPagesCanBeEvicted() {
        put(Reuse.Kind.FOREVER, block(1, 0));

        assertThat(REDIS.keys("*")).hasSize(3).allMatch(key -> key.startsWith("lintel:v1:{1}:"));
        assertThat(REDIS.keys("*").stream()
                        .filter(key -> REDIS.send(Command.TTL, key).toLong() < 0))
                .containsExactly("lintel:v1:{1}:state");
    }

    @Test
    void theFeedTakesABatchOnceAndSaysWhenACursorHasBeenTrimmedAway() {
        FeedStore feed = new FeedStore(REDIS.scripts(), 10);
        CloudEvent<CacheInvalidated> event = EventType.CACHE_INVALIDATED.create(
                "id",
                SITE.chain(),
                Instant.EPOCH,
                new CacheInvalidated(
                        SITE.chain(), null, null, null, SITE.contract(), List.of("/"), CacheInvalidated.Reason.PURGE));
        String start = Rig.join(feed.read(FeedStore.NEWEST, 10, Duration.ZERO)).next();

        Rig.join(feed.append("batch", List.of(event)));
        Rig.join(feed.append("batch", List.of(event)));
        assertThat(Rig.join(feed.read(start, 10, Duration.ZERO)).items())
                .extracting(FeedStore.Item::event)
                .containsExactly(event);
        assertThat(Rig.join(feed.read(start, 10, Duration.ofHours(1))).items())
                .as("before it has settled")
                .isEmpty();

        Rig.join(feed.append("many", Collections.nCopies(500, event)));
        FeedStore.Slice late = Rig.join(feed.read(start, 10, Duration.ZERO));
        assertThat(late.expired()).isTrue();
        assertThat(Rig.join(feed.read(late.next(), 10, Duration.ZERO)).expired())
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "return redis.call('HGET', KEYS[1], 'x')",
                "return nil + 1",
                "return cjson.decode('{')",
                "not lua"
            })
    void aScriptsOwnFaultIsNoOutage(String lua) {
        Scripts scripts = REDIS.scripts();
        REDIS.send(Command.SET, "text", "1");

        assertThatThrownBy(() -> Rig.join(scripts.run(new Script(lua), List.of("text"), List.of())))
                .matches(LintelException.of(Problem.STORE_FAILED));
        assertThat(Rig.join(scripts.run(new Script("return 7"), List.of("text"), List.of()))
                        .toLong())
                .isEqualTo(7);
    }

    @ParameterizedTest
    @CsvSource({"maxmemory, 1, 268435456", "min-replicas-to-write, 1, 0"})
    void aServerThatTakesNoWriteIsAnOutageEvenInsideAScript(String setting, String refusing, String usual) {
        REDIS.send(Command.CONFIG, "SET", setting, refusing);
        try {
            assertThatThrownBy(this::state).matches(LintelException.of(Problem.UNAVAILABLE));
        } finally {
            REDIS.send(Command.CONFIG, "SET", setting, usual);
        }
    }

    private ChainState state() {
        return Rig.join(store.state(SITE.chain()));
    }

    private Entry put(Reuse.Kind kind, BlockRef block) {
        ChainState state = Rig.join(store.lookup(KEY, Optional.empty())).state();
        Reuse reuse = Reuse.of(kind).dependingOn(List.of(new Dependency(SITE.contract(), CachePath.ROOT)));
        Page page = new Page(block.number(), 200, Headers.NONE, Bytes.utf8("body"), 4, "digest");
        Entry entry = new Entry(page, reuse, state.version(), block, state.now());
        assertThat(Rig.join(store.put(KEY, entry, Duration.ofHours(1)))).isPresent();
        return entry;
    }

    private boolean isStored() {
        return Freshness.uncleared(Rig.join(store.lookup(KEY, Optional.empty())))
                .isPresent();
    }

    private void purge(List<String> paths) {
        Rig.join(invalidations.purge(
                SITE,
                paths.stream()
                        .map(path -> PathPattern.parse(path).orElseThrow())
                        .toList()));
    }

    private void move(BlockRef previous, BlockRef base, BlockRef head) {
        boolean beganEpoch = Rig.join(invalidations.apply(
                ChainAdvanced.event(SITE.chain(), new HeadMove(previous, base, head, observedAt++, true), List.of())
                        .data()));
        assertThat(beganEpoch).isEqualTo(previous == null);
    }

    private static BlockRef block(long number, int branch) {
        return new BlockRef(number, Bytes.utf8(number + "/" + branch).keccak());
    }
}
