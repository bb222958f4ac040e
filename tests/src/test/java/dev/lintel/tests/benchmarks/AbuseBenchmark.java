package dev.lintel.tests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Call;
import dev.lintel.protocols.write.Write;
import dev.lintel.schemas.Topics;
import dev.lintel.tests.rig.Abuser;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.OwnKafka;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Services;
import dev.lintel.tests.rig.Wallet;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.math.BigInteger;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Many abuses at once, with default limits and the documented heaps, and what ordinary users see meanwhile. */
class AbuseBenchmark {
    private static final int SECONDS = 60;
    private static final int CROWD = 1500;

    private final Anvil chain = new Anvil(31337);
    /** It mines nothing, so its jobs stay in the backlog. */
    private final Anvil jammed = new Anvil(31338);

    private final OwnRedis redis = new OwnRedis();
    private final OwnKafka kafka = new OwnKafka();
    private final Pages calm =
            Pages.deploy(chain).set("/", "calm", Pages.EVENTS).set("/cold", "cold", "Cache-Control: no-store");
    private final Pages noisy = Pages.deploy(chain).set("/cold", "cold", "Cache-Control: no-store");
    private final Map<String, String> settings = new HashMap<>(Map.of(
            "LINTEL_RPC",
            "31337=" + chain.url() + ",31338=" + jammed.url(),
            "LINTEL_ESP",
            "31337=" + Esp.deploy(chain).registry(),
            "LINTEL_RELAY_ALLOW",
            "31337=" + noisy.address() + ",31338=" + noisy.address(),
            "LINTEL_REDIS",
            redis.url(),
            "LINTEL_KAFKA",
            kafka.address(),
            "LINTEL_API_TOKEN",
            "the-operators-token",
            "LINTEL_ALLOW_PRIVATE_TARGETS",
            "true",
            "LINTEL_TRUSTED_PROXIES",
            "127.0.0.1"));
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<CompletableFuture<Void>> loops = new ArrayList<>();
    private final Map<String, Seen> seen = new ConcurrentSkipListMap<>();
    private volatile boolean running = true;

    /** What one kind of client was answered, and how soon. */
    private static final class Seen {
        private final Map<String, Long> answers = new TreeMap<>();
        private final List<Double> millis = new ArrayList<>();

        synchronized void add(Object answer, long startedAt) {
            answers.merge(answer.toString(), 1L, Long::sum);
            millis.add((System.nanoTime() - startedAt) / 1e6);
        }

        @Override
        public synchronized String toString() {
            return "%s; p50 %,.0f ms, p99 %,.0f ms"
                    .formatted(
                            Figures.counted(answers), Measures.percentile(millis, 50), Measures.percentile(millis, 99));
        }
    }

    @AfterEach
    void stop() {
        running = false;
        threads.shutdownNow();
        kafka.close();
        redis.close();
        chain.close();
        jammed.close();
    }

    @Test
    void functionsInAContainerOf768Mebibytes() {
        settings.put("JAVA_TOOL_OPTIONS", "-XX:+UseSerialGC -XX:+ExitOnOutOfMemoryError -Xmx384m");
        try (Lintel pipeline = Services.start("pipeline", settings).ready();
                Lintel functions = Services.start("functions", settings).ready()) {
            measure("functions", functions);
            assertThat(pipeline.log()).doesNotContain("ERROR");
        }
    }

    @Test
    void serveInAContainerOf2Gibibytes() {
        settings.put("JAVA_OPTS", "-Xmx1g");
        try (Lintel gateway =
                new Lintel(settings.entrySet().stream().map(Object::toString).toArray(String[]::new)).ready()) {
            measure("serve", gateway);
        }
    }

    private void measure(String name, Lintel gateway) {
        gateway.level(chain).awaitHit(calm.site(), "/", "calm");
        try (Crowd warmUp = new Crowd(8, gateway.port, Lintel.hostOf(calm.site()))) {
            warmUp.work(5, () -> "/").allServed();
        }
        beOrdinary(gateway);
        abuse(gateway);
        HttpClient crowd = Rig.VERTX.createHttpClient(new PoolOptions().setHttp1MaxSize(CROWD));
        IntStream.range(0, CROWD).forEach(i -> readOn(crowd, gateway));

        long resident = 0;
        for (int second = 0; second < SECONDS; second++) {
            LockSupport.parkNanos(1_000_000_000);
            resident = Math.max(resident, Measures.residentMebibytes(gateway));
        }
        running = false;
        loops.forEach(CompletableFuture::join);

        seen.forEach((who, what) -> Figures.note("Abuse, " + name + ": " + who, what));
        Figures.note("Abuse, " + name + ": resident at most", resident + " MiB");
        Rig.join(crowd.close());
        assertThat(gateway.log()).doesNotContain("ERROR");
    }

    private void beOrdinary(Lintel gateway) {
        Abuser user = new Abuser(gateway, "198.51.100.1");
        repeat(
                "a reader's hits",
                20,
                () -> gateway.get(calm.site(), "/", user.header()).status());
        repeat(
                "a reader's misses",
                100,
                () -> gateway.get(calm.site(), Crowd.fresh("/cold"), user.header())
                        .status());
        Wallet writer = Wallet.on(chain);
        AtomicLong nonce = new AtomicLong();
        repeat("a writer's jobs", 1000, () -> {
            int status = user.submit(writer.sign(nonce.get(), noisy.address(), Pages.clearing(100)))
                    .status();
            nonce.addAndGet(status == 202 ? 1 : 0);
            return status;
        });
        repeat(
                "publishers' subscriptions",
                2000,
                () -> user.subscriber(Bytes.fromHex(Wallet.on(chain).key()))
                        .get()
                        .status());
    }

    private void abuse(Lintel gateway) {
        Buffer objects = Abuser.emptyObjects();
        repeat(
                "(32 MiB of empty objects)",
                0,
                () -> Rig.join(new Abuser(gateway, "192.0.2.1").send(Abuser.JOBS, objects))
                        .status());
        repeat("(stalled bodies)", 0, () -> {
            try (Socket stalled = new Abuser(gateway, "192.0.2.2").stall()) {
                return new String(stalled.getInputStream().readNBytes(12), UTF_8).substring(9);
            }
        });
        repeat(null, 500, () -> noisy.clear("*"));
        AtomicLong keys = new AtomicLong();
        Abuser sybil = new Abuser(gateway, "192.0.2.3");
        repeat("(throw-away keys)", 0, () -> {
            Supplier<Reply> subscribe =
                    sybil.subscriber(Bytes.utf8("key " + keys.incrementAndGet()).keccak());
            return Stream.generate(subscribe)
                            .takeWhile(reply -> reply.status() == 201)
                            .count() + " subscriptions";
        });
        AtomicLong hosts = new AtomicLong();
        repeat(
                "(bursts of 500 misses from one /64)",
                0,
                () -> Stream.generate(() -> gateway.request(
                                "GET",
                                Lintel.hostOf(noisy.site()),
                                Crowd.fresh("/cold"),
                                "X-Forwarded-For: 2001:db8::%x".formatted(hosts.incrementAndGet() & 0xffff)))
                        .limit(500)
                        .toList()
                        .stream()
                        .map(reply -> Rig.join(reply).status())
                        .collect(Collectors.toCollection(TreeSet::new)));
        Wallet greedy = Wallet.on(jammed);
        jammed.rpc("evm_setAutomine", false);
        AtomicLong nonce = new AtomicLong();
        Write large = new Write(
                new Call(greedy.address(), noisy.address(), Pages.clearing(120_000), BigInteger.ZERO), 10_000_000);
        repeat("(jobs of 2 MiB from one sender)", 1000, () -> {
            List<String> signed = LongStream.range(0, 17)
                    .mapToObj(i -> greedy.sign(jammed.id, nonce.get() + i, large, BigInteger.TEN.pow(10)))
                    .toList();
            int status = new Abuser(gateway, "192.0.2.4")
                    .post("/v1/relay/31338/jobs", Map.of("transactions", signed))
                    .status();
            nonce.addAndGet(status == 202 ? signed.size() : 0);
            return status;
        });
        Wallet idle = Wallet.on(chain);
        List<String> many = LongStream.range(1, 1001)
                .mapToObj(i -> idle.sign(i, noisy.address(), Bytes.EMPTY))
                .toList();
        repeat(
                "(jobs of 1,000 signatures, in vain)",
                0,
                () -> new Abuser(gateway, "192.0.2.6")
                        .post(Abuser.JOBS, Map.of("transactions", many))
                        .status());
        repeat(null, 1000, () -> {
            new Abuser(gateway, "192.0.2.5")
                    .sendAndLeave(
                            "POST",
                            "/v1/cache/purge",
                            "{\"chainId\":31337,\"contract\":\"" + noisy.address() + "\",\"paths\":[\"*\"]}");
            return "left";
        });
        repeat(null, 5000, () -> {
            try (var producer = new KafkaProducer<>(
                    Map.of("bootstrap.servers", kafka.address()), new StringSerializer(), new StringSerializer())) {
                return producer.send(new ProducerRecord<>(Topics.EVENTS, "31337", "not json"))
                        .get();
            }
        });
    }

    private void readOn(HttpClient crowd, Lintel gateway) {
        long start = System.nanoTime();
        crowd.request(new RequestOptions()
                        .setServer(SocketAddress.inetSocketAddress(gateway.port, "127.0.0.1"))
                        .setHost(Lintel.hostOf(calm.site()))
                        .setURI("/"))
                .compose(request ->
                        request.send().compose(response -> response.end().map("" + response.statusCode())))
                .otherwise("broken")
                .onSuccess(answer -> {
                    if (running) {
                        seen.computeIfAbsent("1,500 connections on one page", any -> new Seen())
                                .add(answer, start);
                        Rig.VERTX.setTimer(500, timer -> readOn(crowd, gateway));
                    }
                });
    }

    /** Its answers are reported if it has a name. */
    private void repeat(String who, int pauseMillis, Callable<Object> act) {
        loops.add(CompletableFuture.runAsync(
                () -> {
                    while (running) {
                        long start = System.nanoTime();
                        Object answer = Rig.unchecked(act);
                        if (who != null) {
                            seen.computeIfAbsent(who, any -> new Seen()).add(answer, start);
                        }
                        LockSupport.parkNanos(pauseMillis * 1_000_000L);
                    }
                },
                threads));
    }
}
