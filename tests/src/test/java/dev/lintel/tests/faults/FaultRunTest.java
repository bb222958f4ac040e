package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Cluster;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * Writers change pages, pay royalties, subscribe and reorganise the chain while readers ask two gateways for them and parts are killed, paused and
 * rate-limited. Every fault is dealt once; {@code -Dlintel.test.minutes=10} deals them again until that time is up.
 */
class FaultRunTest {
    private static final Duration BOUND = Duration.ofSeconds(5);
    private static final Duration LEAST = Duration.ofMinutes(Long.getLong("lintel.test.minutes", 0));
    private static final long SEED = Long.getLong("lintel.test.seed", 1);

    /** Longer than the bound, so that a cache which went on trusting itself would be caught. */
    private static final Duration OUTAGE = Duration.ofMillis(7500);

    private final Cluster cluster = new Cluster("--allow-private-targets");
    private final Notices notices = new Notices(cluster);
    private final Site site = new Site(cluster.chain.id, cluster.chain.deploy("Versions"));
    private final Ledger ledger = new Ledger(cluster.chain, site.contract());
    private final Queue<Ledger.Reading> readings = new ConcurrentLinkedQueue<>();
    private final Map<String, LongAdder> unanswered = new ConcurrentSkipListMap<>();
    private final AtomicInteger reorgs = new AtomicInteger();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile boolean running = true;

    private record Fault(String name, Runnable inflict) {}

    @AfterEach
    void stop() {
        running = false;
        threads.shutdownNow();
        notices.close();
        cluster.close();
    }

    @Test
    void noResponseIsTornOrStalerThanTheBoundAndNoNoticeIsLost() {
        cluster.level();
        assertThat(notices.subscribe(0)).isTrue();
        List<CompletableFuture<Void>> work =
                new ArrayList<>(List.of(CompletableFuture.runAsync(() -> write(new Random(SEED)), threads)));
        IntStream.range(0, 4)
                .forEach(i -> work.add(CompletableFuture.runAsync(
                        () -> read(cluster.gateways.get(i % 2), new Random(SEED + 1 + i)), threads)));
        work.add(CompletableFuture.runAsync(this::subscribe, threads));
        Instant start = Instant.now();
        Random order = new Random(SEED);
        int dealt = 0;
        do {
            List<Fault> faults = new ArrayList<>(faults());
            Collections.shuffle(faults, order);
            for (Fault fault : faults) {
                fault.inflict.run();
                awaitCaching(fault);
                dealt++;
            }
        } while (Instant.now().isBefore(start.plus(LEAST)));
        running = false;
        work.forEach(CompletableFuture::join);

        assertThat(readings.stream().filter(ledger::isTorn)).as("torn").isEmpty();
        Ledger.Reading stalest =
                readings.stream().max(Comparator.comparing(ledger::staleness)).orElseThrow();
        System.out.printf(
                "Fault run: %d s, %d faults, %d writes, %d reorgs, %d responses checked (%d hits), stalest %d ms, unanswered %s%n",
                Duration.between(start, Instant.now()).toSeconds(),
                dealt,
                ledger.writes(),
                reorgs.get(),
                readings.size(),
                readings.stream().filter(reading -> reading.reply().isHit()).count(),
                ledger.staleness(stalest).toMillis(),
                unanswered);
        assertThat(ledger.staleness(stalest)).as("the staleness of %s", stalest).isLessThanOrEqualTo(BOUND);
        assertThat(unanswered.keySet()).isSubsetOf("429", "502", "503", "504", "connection");
        System.out.println("Fault run: " + notices.awaitAll());
    }

    private List<Fault> faults() {
        return List.of(
                new Fault("kill Redis", () -> between(cluster.redis::close, cluster.redis::start)),
                new Fault("pause Redis", () -> pause(cluster.redis.pid())),
                new Fault("empty the cache", this::emptyTheCache),
                new Fault("kill Kafka", () -> between(cluster.kafka::close, cluster.kafka::start)),
                new Fault("pause Kafka", () -> pause(cluster.kafka.pid())),
                new Fault("kill the following instance", () -> {
                    Lintel victim = cluster.follower();
                    between(victim::close, () -> victim.start().ready());
                }),
                new Fault(
                        "pause the following instance",
                        () -> pause(cluster.follower().process().handle().pid())),
                new Fault("rate-limit the node", () -> onProxies(proxy -> proxy.answerHttp(429, "Retry-After: 1"))),
                new Fault(
                        "blank the node's logs",
                        () -> onProxies(proxy -> proxy.meddle(
                                call -> RpcProxy.is(call, "eth_getLogs") || RpcProxy.is(call, "eth_getBlockReceipts"),
                                (call, node) -> RpcProxy.result(call, List.of())))));
    }

    /** Takes all but the subscriptions and the ledger, which no one could work out again from a cache. */
    private void emptyTheCache() {
        cluster.redis.send(
                Command.EVAL,
                "for _, key in ipairs(redis.call('KEYS', '*')) do"
                        + " if not key:find('{hooks}') and not key:find(':ledger:') then redis.call('DEL', key) end end",
                0);
    }

    private void subscribe() {
        for (int i = 1; running; i++) {
            notices.subscribe(i % 2);
            rest(1500);
        }
    }

    private void onProxies(Consumer<RpcProxy> fault) {
        between(() -> cluster.proxies.forEach(fault), () -> cluster.proxies.forEach(RpcProxy::behave));
    }

    private static void pause(long pid) {
        between(() -> Child.signal("STOP", pid), () -> Child.signal("CONT", pid));
    }

    private static void between(Runnable begin, Runnable end) {
        begin.run();
        rest(OUTAGE.toMillis());
        end.run();
    }

    /** Caching must come back by itself on both instances, and hold for long enough that there is a cache to break. */
    private void awaitCaching(Fault after) {
        for (Lintel gateway : cluster.gateways) {
            Rig.eventually()
                    .alias("hits after: " + after.name)
                    .ignoreExceptions()
                    .until(() ->
                            gateway.get(site, "/events/" + (Ledger.PAGES - 1)).isHit());
        }
        rest(2000);
        cluster.proxies.forEach(proxy -> proxy.calls.clear());
    }

    private void write(Random random) {
        while (running) {
            Runnable reorg = random.nextInt(6) == 0 ? ledger.bookmark() : null;
            for (int i = random.nextInt(3); i >= 0; i--) {
                // Low pages change often and high ones seldom, so that a missed event is not soon covered by the next.
                ledger.write(Math.min(random.nextInt(Ledger.PAGES), random.nextInt(Ledger.PAGES)));
                if (random.nextInt(3) == 0) {
                    ledger.passBlock(notices::pay);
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
            int page = random.nextInt(Ledger.PAGES);
            long sent = System.nanoTime();
            Reply reply = Rig.join(gateway.request(
                            "GET", Lintel.hostOf(site), (random.nextInt(4) == 0 ? "/blocks/" : "/events/") + page)
                    .otherwiseEmpty());
            if (reply != null && reply.whole() && reply.status() == 200) {
                readings.add(new Ledger.Reading(page, sent, System.nanoTime(), reply));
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
    private static void rest(long millis) {
        Rig.unchecked(() -> new CountDownLatch(1).await(millis, TimeUnit.MILLISECONDS));
    }
}
