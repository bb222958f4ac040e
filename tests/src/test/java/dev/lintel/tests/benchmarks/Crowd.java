package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Rig;
import io.vertx.core.Future;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clients that each have a loopback address of their own, so that the limit on one client's misses can stay at its default. */
final class Crowd implements AutoCloseable {
    private static final AtomicLong NEXT = new AtomicLong();

    private final List<HttpClient> clients;
    private final int port;
    private final String host;

    /** Answers by their status, with "+retry" if they have a {@code Retry-After}. */
    record Tally(Map<String, Long> answers, double seconds) {
        Tally allServed() {
            assertThat(answers).containsOnlyKeys("200");
            return this;
        }

        double served() {
            return answers.getOrDefault("200", 0L) / seconds;
        }
    }

    Crowd(int size, int port, String host) {
        this.port = port;
        this.host = host;
        clients = IntStream.range(0, size)
                .mapToObj(i -> Rig.VERTX.createHttpClient(
                        new HttpClientOptions().setLocalAddress("127.0.1." + (i + 1)),
                        new PoolOptions().setHttp1MaxSize(1000)))
                .toList();
    }

    /** A URL that has not been asked for before. */
    static String fresh(String path) {
        return path + "?n=" + NEXT.incrementAndGet();
    }

    /** Each client asks again as soon as it has its answer, until there are no more targets. */
    Tally work(Iterator<String> targets) {
        Map<String, Long> answers = new ConcurrentSkipListMap<>();
        long start = System.nanoTime();
        clients.stream()
                .map(client -> {
                    CompletableFuture<Void> done = new CompletableFuture<>();
                    askOn(client, targets, answers, done);
                    return done;
                })
                .toList()
                .forEach(CompletableFuture::join);
        return new Tally(answers, (System.nanoTime() - start) / 1e9);
    }

    Tally work(int seconds, Supplier<String> target) {
        Instant end = Instant.now().plusSeconds(seconds);
        return work(Stream.generate(target)
                .takeWhile(any -> Instant.now().isBefore(end))
                .iterator());
    }

    /** Asks at a fixed rate, however slowly the answers come. */
    Tally flood(int seconds, int rate, Supplier<String> target) {
        Map<String, Long> answers = new ConcurrentSkipListMap<>();
        long start = System.nanoTime();
        List<Future<?>> asked = new ArrayList<>();
        for (int i = 0; i < seconds * rate; i++) {
            LockSupport.parkNanos(start + i * 1_000_000_000L / rate - System.nanoTime());
            asked.add(ask(clients.get(i % clients.size()), target.get(), answers));
        }
        asked.forEach(Rig::join);
        return new Tally(answers, (System.nanoTime() - start) / 1e9);
    }

    private void askOn(
            HttpClient client, Iterator<String> targets, Map<String, Long> answers, CompletableFuture<Void> done) {
        synchronized (this) {
            if (targets.hasNext()) {
                ask(client, targets.next(), answers).onComplete(answered -> askOn(client, targets, answers, done));
            } else {
                done.complete(null);
            }
        }
    }

    private Future<Long> ask(HttpClient client, String target, Map<String, Long> answers) {
        return client.request(new RequestOptions()
                        .setServer(SocketAddress.inetSocketAddress(port, "127.0.0.1"))
                        .setHost(host)
                        .setURI(target))
                .compose(request -> request.send()
                        .compose(response -> response.end()
                                .map(response.statusCode()
                                        + (response.getHeader("Retry-After") == null ? "" : "+retry"))))
                .otherwise("broken")
                .map(answer -> answers.merge(answer, 1L, Long::sum));
    }

    @Override
    public void close() {
        clients.forEach(client -> Rig.join(client.close()));
    }
}
