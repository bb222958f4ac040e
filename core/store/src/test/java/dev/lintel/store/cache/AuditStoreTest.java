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
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.schemas.ChainAdvanced;
import dev.lintel.schemas.HeadMove;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.TestRedis;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuditStoreTest {
    private static final ChainId CHAIN = ChainId.MAINNET;
    private static final Site BUSY = new Site(CHAIN, Address.STRANGER);
    private static final Site QUIET = new Site(CHAIN, new Address("0x" + "f".repeat(40)));

    private final PageStore pages = new PageStore(TestRedis.scripts());
    private final AuditStore audits = new AuditStore(TestRedis.scripts());
    private long height;

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
        advance();
    }

    @Test
    void onlyAPageThatHasBeenServedAgainIsDueAndOnlyOnceTheHeadHasMoved() {
        PageKey once = store(BUSY, "once");
        PageKey served = serve(store(BUSY, "served"));
        join(pages.lookup(once, Optional.empty()));
        assertThat(due()).isEmpty();

        advance();

        assertThat(due()).containsExactly(served);
    }

    @Test
    void auditsStopOnceOneHasFollowedTheLastUse() {
        PageKey key = serve(store(BUSY, "page"));
        advance();
        TestRedis.send(Command.HINCRBY, Keys.page(BUSY, "page"), "usedAt", -6000);
        AuditStore.Batch late = join(audits.due(CHAIN, 1, 1, Set.of()));
        assertThat(late.pages())
                .as("however late it is")
                .extracting(AuditStore.Due::key)
                .containsExactly(key);

        join(audits.audited(late.pages().get(0), late.state(), Optional.empty()));
        advance();

        assertThat(due()).isEmpty();
        assertThat(TestRedis.keys("*audits*")).isEmpty();
    }

    @Test
    void aSiteWithManyPagesInUseLeavesAnotherItsTurn() {
        IntStream.range(0, 100).forEach(i -> serve(store(BUSY, "page " + i)));
        serve(store(QUIET, "page"));
        advance();

        assertThat(join(audits.due(CHAIN, 2, 4, Set.of())).pages())
                .extracting(AuditStore.Due::site)
                .containsExactly(BUSY, BUSY, BUSY, BUSY, QUIET);
        assertThat(join(audits.due(
                                CHAIN,
                                2,
                                4,
                                Set.of(BUSY.contract().hex(), QUIET.contract().hex())))
                        .pages())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sites", "pages:*"})
    void theNextUseMendsAQueueThatWasEvicted(String lost) {
        PageKey key = serve(store(BUSY, "page"));
        advance();
        TestRedis.keys(Keys.auditsPrefix(CHAIN) + lost).forEach(it -> TestRedis.send(Command.DEL, it));
        TestRedis.send(Command.HINCRBY, Keys.page(BUSY, "page"), "usedAt", -2000);

        serve(key);

        assertThat(due()).containsExactly(key);
    }

    @Test
    void withAuditsOffNothingIsQueued() {
        join(new PageStore(TestRedis.scripts(), false)
                .lookupToServe(store(BUSY, "page"), Optional.empty(), PageStore.ANY_SIZE));

        assertThat(TestRedis.keys("*audits*")).isEmpty();
    }

    /** As if every page's turn had come. */
    private List<PageKey> due() {
        TestRedis.keys(Keys.auditsPrefix(CHAIN) + "*")
                .forEach(queue -> TestRedis.send(Command.ZUNIONSTORE, queue, 1, queue, "WEIGHTS", 0));
        return join(audits.due(CHAIN, 8, 8, Set.of())).pages().stream()
                .map(AuditStore.Due::key)
                .toList();
    }

    private PageKey serve(PageKey key) {
        join(pages.lookupToServe(key, Optional.empty(), PageStore.ANY_SIZE));
        return key;
    }

    private PageKey store(Site site, String resource) {
        PageKey key = new PageKey(site, resource);
        ChainState state = join(pages.lookup(key, Optional.empty())).state();
        Reuse reuse = Reuse.of(Reuse.Kind.UNTIL_CLEARED)
                .dependingOn(List.of(new Dependency(site.contract(), CachePath.ROOT)));
        Entry entry = new Entry(
                Page.of(height, 200, Headers.NONE, Bytes.EMPTY, 0), reuse, state.version(), block(height), state.now());
        assertThat(join(pages.put(key, entry, Duration.ofHours(1)))).isPresent();
        return key;
    }

    private void advance() {
        BlockRef previous = height == 0 ? null : block(height);
        height++;
        join(new Invalidations(TestRedis.scripts())
                .apply(ChainAdvanced.event(
                                CHAIN, new HeadMove(previous, previous, block(height), height, true), List.of())
                        .data()));
    }

    private static BlockRef block(long number) {
        return new BlockRef(number, Bytes.utf8("" + number).keccak());
    }
}
