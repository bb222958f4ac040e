package dev.lintel.store.cache;

import static dev.lintel.store.redis.TestRedis.join;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.PathPattern;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.HeadMove;
import dev.lintel.store.redis.TestRedis;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The store's bounds and corners, on a real Redis. */
class PageStoreTest {
    private static final Address OWNER = new Address("0x" + "a1".repeat(20));
    private static final Site SITE = new Site(ChainId.of(1), OWNER);
    private static final PageKey KEY = new PageKey(SITE, "page");

    private final PageStore store = new PageStore(TestRedis.scripts());
    private final Invalidations invalidations = new Invalidations(TestRedis.scripts());
    private long observedAt = 1;

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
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
        IntConsumer purgeOther = i -> join(invalidations.purge(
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
        join(invalidations.purge(other, List.of(PathPattern.EVERYTHING)));
        Entry entry = put(Reuse.Kind.UNTIL_CLEARED, block(1, 0));
        if (what.equals("a reorg")) {
            move(block(1, 0), block(0, 0), block(1, 1));
        } else {
            TestRedis.send(
                    Command.EVAL,
                    "local s = cjson.decode(redis.call('GET', KEYS[1])) s.tick = s.tick + 1 return redis.call('SET', KEYS[1], cjson.encode(s))",
                    1,
                    "lintel:v1:{1}:state");
        }

        assertThat(Freshness.isStillUncleared(entry, entry.version(), state())).isFalse();
        join(invalidations.purge(other, List.of(PathPattern.EVERYTHING)));
        assertThat(Freshness.isStillUncleared(entry, entry.version(), state())).isFalse();
    }

    @Test
    void everyKeyHasTheFormatVersionAndAHashTagAndPagesCanBeEvicted() {
        put(Reuse.Kind.FOREVER, block(1, 0));

        assertThat(TestRedis.keys("*")).hasSize(3).allMatch(key -> key.startsWith("lintel:v1:{1}:"));
        assertThat(TestRedis.keys("*").stream()
                        .filter(key -> TestRedis.send(Command.TTL, key).toLong() < 0))
                .containsExactly("lintel:v1:{1}:state");
    }

    private ChainState state() {
        return join(store.state(SITE.chain()));
    }

    private Entry put(Reuse.Kind kind, BlockRef block) {
        ChainState state = join(store.lookup(KEY, Optional.empty())).state();
        Reuse reuse = Reuse.of(kind).dependingOn(List.of(new Dependency(SITE.contract(), CachePath.ROOT)));
        Page page = new Page(block.number(), 200, Headers.NONE, Bytes.utf8("body"), 4, "digest");
        Entry entry = new Entry(page, reuse, state.version(), block, state.now());
        assertThat(join(store.put(KEY, entry, Duration.ofHours(1)))).isPresent();
        return entry;
    }

    private boolean isStored() {
        return Freshness.uncleared(join(store.lookup(KEY, Optional.empty()))).isPresent();
    }

    private void purge(List<String> paths) {
        join(invalidations.purge(
                SITE,
                paths.stream()
                        .map(path -> PathPattern.parse(path).orElseThrow())
                        .toList()));
    }

    private void move(BlockRef previous, BlockRef base, BlockRef head) {
        boolean beganEpoch = join(invalidations.apply(
                ChainAdvanced.event(SITE.chain(), new HeadMove(previous, base, head, observedAt++, true), List.of())
                        .data()));
        assertThat(beganEpoch).isEqualTo(previous == null);
    }

    private static BlockRef block(long number, int branch) {
        return new BlockRef(number, Bytes.utf8(number + "/" + branch).keccak());
    }
}
