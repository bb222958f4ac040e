package dev.lintel.tests.faults;

import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Cluster;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.RpcProxy;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * Writers change pages, pay royalties, subscribe and reorganise the chain while readers ask two gateways for them and parts are killed, paused and
 * rate-limited. Every fault is dealt once; {@code -Dlintel.test.minutes=10} deals them again until that time is up.
 */
@MostlyWaits
class FaultRunTest {
    private static final Duration LEAST = Duration.ofMinutes(Long.getLong("lintel.test.minutes", 0));
    private static final long SEED = Long.getLong("lintel.test.seed", 1);

    /** Longer than the bound, so that a cache which went on trusting itself would be caught. */
    private static final Duration OUTAGE = Duration.ofMillis(7500);

    private final Cluster cluster = new Cluster("--allow-private-targets");
    private final Traffic traffic = new Traffic(cluster.esp, cluster.gateways, SEED);

    private record Fault(String name, Runnable inflict) {}

    @AfterEach
    void stop() {
        traffic.close();
        cluster.close();
    }

    @Test
    void noResponseIsTornOrStalerThanTheBoundAndNoNoticeIsLost() {
        traffic.start();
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
        System.out.printf(
                "Fault run: %d s, %d faults, %s%n",
                Duration.between(start, Instant.now()).toSeconds(), dealt, traffic.stopAndCheck());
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

    private void onProxies(Consumer<RpcProxy> fault) {
        between(() -> cluster.proxies.forEach(fault), () -> cluster.proxies.forEach(RpcProxy::behave));
    }

    private static void pause(long pid) {
        between(() -> Child.signal("STOP", pid), () -> Child.signal("CONT", pid));
    }

    private static void between(Runnable begin, Runnable end) {
        begin.run();
        Traffic.rest(OUTAGE.toMillis());
        end.run();
    }

    private void awaitCaching(Fault after) {
        traffic.awaitCaching(after.name);
        cluster.proxies.forEach(proxy -> proxy.calls.clear());
    }
}
