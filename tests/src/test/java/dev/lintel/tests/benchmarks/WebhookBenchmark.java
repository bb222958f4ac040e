package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Address;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.DevChain;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import java.math.BigInteger;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** 10,000 subscriptions, ten for each of 1,000 publishers, and one local receiver. */
class WebhookBenchmark {
    private static final int PUBLISHERS = 1000;
    private static final int SUBSCRIPTIONS = 10_000;
    private static final int EACH = SUBSCRIPTIONS / PUBLISHERS;
    private static final int IN_A_BLOCK = 100;

    private final Anvil chain = new Anvil(31337, Ports.free(), 1_000_000_000, 64);
    private final Esp esp = Esp.deploy(chain);
    private final Address crowd = chain.deploy("Crowd");
    private final Receiver receiver = new Receiver();
    private final Map<Long, Long> minedAt = new HashMap<>();

    @Test
    void measure() {
        try (chain;
                receiver;
                Lintel gateway = new Lintel(
                        "JAVA_OPTS=",
                        "--rpc",
                        "31337=" + chain.url(),
                        "--esp",
                        "31337=" + esp.registry(),
                        "--allow-private-targets")) {
            IntStream.range(0, PUBLISHERS / IN_A_BLOCK).forEach(this::mine);
            gateway.ready().level(chain);
            for (int i = 0; i < SUBSCRIPTIONS; i++) {
                Hook.create(
                        gateway,
                        receiver.url("/" + i),
                        "'types':['royalty.paid'],'publisher':'0x%040x'".formatted(i / EACH + 1));
            }
            run("warm-up", 30, 1000);
            run("100 events a second", 60, 1000);
            run("as fast as it goes", 30, 0);
        }
    }

    private void run(String title, int blocks, long interval) {
        receiver.requests.clear();
        long start = System.currentTimeMillis();
        for (int i = 0; i < blocks; i++) {
            long wait = start + i * interval - System.currentTimeMillis();
            Rig.unchecked(() -> new CountDownLatch(1).await(wait, TimeUnit.MILLISECONDS));
            mine(i);
        }
        int expected = blocks * IN_A_BLOCK * EACH;
        Rig.eventually().pollInterval(Duration.ofMillis(500)).until(() -> receiver.requests.size() >= expected);
        List<Receiver.Request> requests = List.copyOf(receiver.requests);
        assertThat(requests.stream()
                        .map(request -> request.path() + request.id())
                        .distinct()
                        .count())
                .isEqualTo(expected);
        long[] delays = requests.stream()
                .mapToLong(request -> request.at() - minedAt.get(Long.valueOf(request.data("blockNumber"))))
                .sorted()
                .toArray();
        Figures.note(
                "Webhooks, " + title,
                "%,d/s, p50 %,d ms, p99 %,d ms"
                        .formatted(
                                requests.size()
                                        * 1000L
                                        / (requests.get(requests.size() - 1).at() - start),
                                delays[delays.length / 2],
                                delays[delays.length * 99 / 100]));
    }

    /** The clock starts before the transaction is sent, so a delay includes the mining. */
    private void mine(int round) {
        long sent = System.currentTimeMillis();
        JsonNode receipt = chain.send(DevChain.Tx.of(
                        Anvil.OWNER,
                        crowd,
                        "register(address,uint256,uint256)",
                        esp.registry(),
                        BigInteger.valueOf((long) round * IN_A_BLOCK % PUBLISHERS + 1),
                        BigInteger.valueOf(IN_A_BLOCK))
                .paying(BigInteger.TEN.pow(15)));
        minedAt.put(Long.decode(receipt.get("blockNumber").asText()), sent);
    }
}
