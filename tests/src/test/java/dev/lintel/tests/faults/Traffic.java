package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writers, readers and subscribers on two gateways, and the check that no page was torn or stale and no notice lost. */
final class Traffic implements AutoCloseable {
    private static final Duration BOUND = Duration.ofSeconds(5);

    /** The five seconds of an audit, after the five for which the cache may be trusted while the node is not answering. */
    private static final Duration SILENT_BOUND = BOUND.multipliedBy(2);

    private static final long SLOT_NANOS = 100_000_000;

    private final Anvil chain;
    private final List<Lintel> gateways;
    private final long seed;
    private final Notices notices;
    private final Site site;
    private final PageHistory history;
    private final Queue<PageHistory.Reading> readings = new ConcurrentLinkedQueue<>();
    /** Of pages that declare events, and whose changes are never announced. */
    private final Queue<PageHistory.Reading> silent = new ConcurrentLinkedQueue<>();

    private final Map<String, LongAdder> unanswered = new ConcurrentSkipListMap<>();
    private final AtomicInteger reorgs = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<CompletableFuture<Void>> work = new ArrayList<>();
    private volatile boolean running = true;

    Traffic(Esp esp, List<Lintel> gateways, long seed) {
        this.chain = (Anvil) esp.chain();
        this.gateways = gateways;
        this.seed = seed;
        notices = new Notices(esp, gateways, seed);
        site = new Site(chain.id, chain.deploy("Versions"));
        history = new PageHistory(chain, site.contract());
    }

    void start() {
        gateways.forEach(gateway -> gateway.level(chain));
        assertThat(notices.subscribe(0)).isTrue();
        work.add(CompletableFuture.runAsync(() -> write(new Random(seed)), threads));
        IntStream.range(0, 4)
                .forEach(i -> work.add(CompletableFuture.runAsync(
                        () -> read(gateways.get(i % 2), new Random(seed + 1 + i)), threads)));
        work.add(CompletableFuture.runAsync(this::subscribe, threads));
    }

    /** Caching must come back by itself on both instances, and hold for long enough that there is a cache to break. */
    void awaitCaching(String after) {
        for (Lintel gateway : gateways) {
            Rig.eventually()
                    .alias("hits after: " + after)
                    .ignoreExceptions()
                    .until(() -> gateway.get(site, "/events/" + (PageHistory.PAGES - 1))
                            .isHit());
        }
        rest(2000);
    }

    /** Gives a summary. */
    String stopAndCheck() {
        return stopAndCheckPages() + ", " + notices.awaitAll();
    }

    /** For a run in which durable state is lost on purpose. */
    String stopAndCheckPages() {
        running = false;
        work.forEach(CompletableFuture::join);
        assertThat(readings.stream().filter(history::isTorn)).as("torn").isEmpty();
        PageHistory.Reading stalest =
                readings.stream().max(Comparator.comparing(history::staleness)).orElseThrow();
        assertThat(history.staleness(stalest))
                .as("the staleness of %s", stalest)
                .isLessThanOrEqualTo(BOUND);
        assertThat(silent.stream().filter(history::isTorn))
                .as("torn, of a silent writer")
                .isEmpty();
        assertThat(silent)
                .as("hits of a silent writer's pages")
                .anyMatch(reading -> reading.reply().isHit());
        Duration unnoticed = longestUnnoticed();
        assertThat(unnoticed).as("how long a silent change went unnoticed").isLessThanOrEqualTo(SILENT_BOUND);
        assertThat(unanswered.keySet()).isSubsetOf("429", "502", "503", "504", "connection");
        return "%d writes, %d reorgs, %d responses checked (%d hits), stalest %d ms, %d responses of silent pages, unnoticed for %d ms at most, unanswered %s"
                .formatted(
                        history.writes(),
                        reorgs.get(),
                        readings.size(),
                        readings.stream()
                                .filter(reading -> reading.reply().isHit())
                                .count(),
                        history.staleness(stalest).toMillis(),
                        silent.size(),
                        unnoticed.toMillis(),
                        unanswered);
    }

    /** From the first stale response with some body to the last, counting only the time in which the cache was giving hits. */
    private Duration longestUnnoticed() {
        NavigableSet<Long> trusted = readings.stream()
                .filter(reading -> reading.reply().isHit())
                .map(reading -> reading.sent() / SLOT_NANOS)
                .collect(Collectors.toCollection(TreeSet::new));
        long slots = silent.stream()
                .filter(reading -> !history.staleness(reading).isZero())
                .collect(Collectors.groupingBy(
                        history::versionOf, Collectors.summarizingLong(reading -> reading.sent() / SLOT_NANOS)))
                .values()
                .stream()
                .mapToLong(
                        stale -> trusted.subSet(stale.getMin(), stale.getMax()).size())
                .max()
                .orElse(0);
        return Duration.ofNanos(slots * SLOT_NANOS);
    }

    @Override
    public void close() {
        running = false;
        threads.shutdownNow();
        notices.close();
    }

    private void subscribe() {
        for (int i = 1; running; i++) {
            notices.subscribe(i % 2);
            rest(1500);
        }
    }

    private void write(Random random) {
        while (running) {
            Runnable reorg = random.nextInt(6) == 0 ? history.bookmark() : null;
            for (int i = random.nextInt(3); i >= 0; i--) {
                // Low pages change often and high ones seldom, so that a missed event is not soon covered by the next.
                history.write(Math.min(random.nextInt(PageHistory.PAGES), random.nextInt(PageHistory.PAGES)));
                if (random.nextInt(3) == 0) {
                    history.passBlock(notices::pay);
                }
                rest(100 + random.nextInt(600));
            }
            if (reorg != null) {
                reorg.run();
                reorgs.incrementAndGet();
                rest(random.nextInt(3) == 0 ? 1800 : 0);
            }
        }
    }

    private void read(Lintel gateway, Random random) {
        while (running) {
            int page = random.nextInt(PageHistory.PAGES);
            String kind =
                    List.of("/blocks/", "/silent/", "/events/", "/events/").get(random.nextInt(4));
            long sent = System.nanoTime();
            Reply reply = Rig.join(
                    gateway.request("GET", Lintel.hostOf(site), kind + page).otherwiseEmpty());
            if (reply != null && reply.whole() && reply.status() == 200) {
                (kind.equals("/silent/") ? silent : readings)
                        .add(new PageHistory.Reading(page, sent, System.nanoTime(), reply));
            } else {
                unanswered
                        .computeIfAbsent(
                                reply == null || !reply.whole() ? "connection" : "" + reply.status(),
                                key -> new LongAdder())
                        .increment();
                rest(100);
            }
            rest(20);
        }
    }

    /** Paces the load and times the outages. No assertion waits on this. */
    static void rest(long millis) {
        Rig.unchecked(() -> new CountDownLatch(1).await(millis, TimeUnit.MILLISECONDS));
    }
}
