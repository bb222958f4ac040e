package dev.lintel.store.cache;

import static dev.lintel.store.redis.TestRedis.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.reuse.CachePath;
import dev.lintel.protocols.reuse.Dependency;
import dev.lintel.protocols.reuse.Reuse;
import dev.lintel.store.redis.Keys;
import dev.lintel.store.redis.Scripts;
import dev.lintel.store.redis.TestRedis;
import io.smallrye.mutiny.Uni;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How lookups share their calls to a real Redis, as they do on an event loop. */
class LookupsTest {
    private static final Address OWNER = new Address("0x" + "a1".repeat(20));
    private static final Site SITE = new Site(ChainId.of(1), OWNER);
    private static final int LARGE = 2 << 20;

    private final Scripts redis = TestRedis.scripts();
    private final AtomicInteger calls = new AtomicInteger();

    /** While it is not done, no call that has room for a large body is sent. */
    private volatile CompletableFuture<Void> largeCalls = CompletableFuture.completedFuture(null);

    private final PageStore store = new PageStore((script, keys, arguments) -> {
        calls.incrementAndGet();
        return (arguments.contains(LARGE)
                        ? Uni.createFrom().completionStage(largeCalls)
                        : Uni.createFrom().voidItem())
                .chain(() -> redis.run(script, keys, arguments));
    });

    @BeforeEach
    void empty() {
        TestRedis.send(Command.FLUSHALL);
    }

    @Test
    void aTurnMakesOneCallForEachChainAndEveryAskerGetsItsOwnPage() {
        PageKey abroad = new PageKey(new Site(ChainId.of(5), OWNER), "a");
        Entry a = put(key("a"), 10);
        Entry b = put(key("b"), 20);
        Entry other = put(abroad, 30);

        assertThat(entries(inOneTurn(List.of(key("a"), abroad, key("none"), key("b"), key("a")))))
                .containsExactly(a, other, null, b, a);
        assertThat(calls).hasValue(2);
    }

    @ParameterizedTest
    @CsvSource({"8, 10, 1", "9, 10, 2", "256, 10, 8", "257, 10, 9", "4, 400000, 3"})
    void aCallHasEightPagesOrInACrowd32AndIsBoundedInBytes(int pages, int size, int expectedCalls) {
        List<PageKey> keys = keys(pages);
        List<Entry> stored = keys.stream().map(key -> put(key, size)).toList();

        assertThat(entries(inOneTurn(keys))).isEqualTo(stored);
        assertThat(calls).hasValue(expectedCalls);
    }

    @Test
    void lookupsThatComeOneByOneWhileRedisIsBehindShareCalls() {
        List<PageKey> keys = keys(8 + 64);
        List<Entry> stored = keys.stream().map(key -> put(key, 10)).toList();
        CompletableFuture<Void> caughtUp = new CompletableFuture<>();
        PageStore behind = new PageStore((script, scriptKeys, arguments) -> {
            calls.incrementAndGet();
            return Uni.createFrom().completionStage(caughtUp).chain(() -> redis.run(script, scriptKeys, arguments));
        });

        List<CompletableFuture<Lookup>> asked = keys.stream()
                .map(key -> behind.lookup(key, Optional.empty()).subscribeAsCompletionStage())
                .toList();
        assertThat(calls).hasValue(8);
        caughtUp.complete(null);

        assertThat(entries(asked)).isEqualTo(stored);
        assertThat(calls).hasValueBetween(8 + 64 / 32, 8 + 64 / 8);
    }

    @Test
    void everyLookupThatWaitsIsToldOfAnOutage() {
        CompletableFuture<Response> outage = new CompletableFuture<>();
        PageStore failing =
                new PageStore((script, keys, arguments) -> Uni.createFrom().completionStage(outage));
        List<CompletableFuture<Lookup>> asked = keys(1000).stream()
                .map(key -> failing.lookup(key, Optional.empty()).subscribeAsCompletionStage())
                .toList();

        outage.completeExceptionally(Problem.UNAVAILABLE.because("Redis is unavailable."));

        assertThat(asked)
                .allSatisfy(lookup -> assertThat(lookup)
                        .failsWithin(TestRedis.PATIENCE)
                        .withThrowableThat()
                        .withMessageContaining("Redis is unavailable"));
    }

    @Test
    void allWhoWaitForALargeBodyShareOneCopyAndSoDoThoseWhoComeWhileItIsInUse() {
        Entry second = put(key("second"), LARGE);
        put(key("first"), LARGE);
        largeCalls = new CompletableFuture<>();
        List<CompletableFuture<Lookup>> waiting = new ArrayList<>();
        inOneTurn(List.of(key("first")));
        await().atMost(TestRedis.PATIENCE).until(() -> calls.get() == 2);
        for (int turn = 1; turn <= 200; turn++) {
            CompletableFuture<Void> guarded = new CompletableFuture<>();
            waiting.addAll(inOneTurn(List.of(key("second")), size -> guarded.complete(null)));
            guarded.join();
        }
        // A lookup that is answered after theirs shows that the last of them has joined.
        entries(inOneTurn(List.of(key("none"))));
        largeCalls.complete(null);

        List<Entry> found = new ArrayList<>(entries(waiting));
        found.addAll(entries(inOneTurn(List.of(key("second")), LookupsTest::refuse)));

        assertThat(found.get(0)).isEqualTo(second);
        assertThat(found)
                .hasSize(201)
                .allSatisfy(entry -> assertThat(entry.page().body())
                        .isSameAs(found.get(0).page().body()));
    }

    @Test
    void aLargeBodyIsRefusedBeforeItIsSentAndOthersOfItsTurnAreNot() {
        put(key("large"), LARGE);
        Entry small = put(key("small"), 10);

        List<CompletableFuture<Lookup>> both = inOneTurn(List.of(key("large"), key("small")), LookupsTest::refuse);

        assertThatThrownBy(both.get(0)::join).hasMessageContaining("no room for " + LARGE);
        assertThat(both.get(1).join().stored()).contains(small);
        assertThat(calls).hasValue(1);
    }

    @Test
    void oneAskersRefusalIsNotAnothers() {
        Entry large = put(key("large"), LARGE);
        CompletableFuture<List<CompletableFuture<Lookup>>> asked = new CompletableFuture<>();

        TestRedis.VERTX.runOnContext(turn ->
                asked.complete(Stream.<IntConsumer>of(LookupsTest::refuse, PageStore.ANY_SIZE)
                        .map(guard -> ask(key("large"), guard))
                        .toList()));

        assertThatThrownBy(asked.join().get(0)::join).hasMessageContaining("no room");
        assertThat(asked.join().get(1).join().stored()).contains(large);
    }

    @Test
    void aLargeBodyIsRefusedIfTheRoomWentWhileItWaited() {
        Entry large = put(key("large"), LARGE);
        AtomicBoolean room = new AtomicBoolean(true);

        assertThatThrownBy(() -> entries(inOneTurn(List.of(key("large")), size -> {
                    if (!room.getAndSet(false)) {
                        refuse(size);
                    }
                })))
                .hasMessageContaining("no room");
        assertThat(entries(inOneTurn(List.of(key("large"))))).containsExactly(large);
    }

    @Test
    void aCopyInUseIsNotGivenOnceThePageHasChanged() {
        put(key("large"), LARGE);
        List<Entry> inUse = entries(inOneTurn(List.of(key("large"))));
        Entry changed = put(key("large"), LARGE + 1);

        assertThat(entries(inOneTurn(List.of(key("large")))))
                .containsExactly(changed)
                .isNotEqualTo(inUse);
    }

    @Test
    void readsAnEntryOfTheFirstFormat() {
        Entry expected = put(key("a"), 3);
        String json = """
    {"epoch":"%s","tick":%d,"block":{"number":2,"hash":"0x02"},"readAt":1000,"kind":"UNTIL_CLEARED","lifetime":5,\
    "staleIfError":7,"dependencies":[{"contract":"%s","path":"/"}],"blockNumber":2,"status":200,\
    "headers":[{"name":"ETag","value":"é"}],"decodedSize":3,"digest":"%s"}""";
        Version version = expected.version();
        TestRedis.send(
                Command.HSET,
                Keys.page(SITE, "a"),
                "entry",
                json.formatted(
                        version.epoch(),
                        version.tick(),
                        SITE.contract(),
                        expected.page().digest()));

        assertThat(entries(inOneTurn(List.of(key("a"))))).containsExactly(expected);
    }

    /** Through a store of its own, as another instance would. */
    private Entry put(PageKey key, int size) {
        PageStore writer = new PageStore(redis);
        Version version = join(writer.lookup(key, Optional.empty())).state().version();
        byte[] bytes = new byte[size];
        new Random(key.resource().hashCode()).nextBytes(bytes);
        Bytes body = Bytes.wrap(bytes);
        Entry entry = new Entry(
                new Page(
                        2,
                        200,
                        Headers.of("ETag", "é"),
                        body,
                        size,
                        body.sha256().hex()),
                new Reuse(
                        Reuse.Kind.UNTIL_CLEARED,
                        Duration.ofMillis(5),
                        Duration.ofMillis(7),
                        Set.of(new Dependency(SITE.contract(), CachePath.ROOT))),
                version,
                new BlockRef(2, Bytes.fromHex("0x02")),
                Instant.ofEpochMilli(1000));
        assertThat(join(writer.put(key, entry, Duration.ofHours(1)))).isPresent();
        return entry;
    }

    private List<CompletableFuture<Lookup>> inOneTurn(List<PageKey> keys) {
        return inOneTurn(keys, PageStore.ANY_SIZE);
    }

    private List<CompletableFuture<Lookup>> inOneTurn(List<PageKey> keys, IntConsumer guard) {
        CompletableFuture<List<CompletableFuture<Lookup>>> asked = new CompletableFuture<>();
        TestRedis.VERTX.runOnContext(
                turn -> asked.complete(keys.stream().map(key -> ask(key, guard)).toList()));
        return asked.join();
    }

    private CompletableFuture<Lookup> ask(PageKey key, IntConsumer guard) {
        return store.lookup(key, Optional.empty(), guard).subscribeAsCompletionStage();
    }

    private static List<Entry> entries(List<CompletableFuture<Lookup>> lookups) {
        return lookups.stream()
                .map(lookup -> lookup.join().stored().orElse(null))
                .toList();
    }

    private static void refuse(int size) {
        throw Problem.OVERLOADED.because("There is no room for " + size + ".");
    }

    private static List<PageKey> keys(int count) {
        return IntStream.range(0, count).mapToObj(i -> key("page " + i)).toList();
    }

    private static PageKey key(String resource) {
        return new PageKey(SITE, resource);
    }
}
