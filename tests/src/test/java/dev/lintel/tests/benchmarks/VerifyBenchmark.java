package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.SiteAuthor;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Two gateways on one chain 50 ms away, of which one verifies. Each cold page is of a new site, at a new block, with new bytes. */
class VerifyBenchmark {
    private static final int SIZE = 100_000;
    private static final int WARM_UP = 4;
    private static final int ROUNDS = 7;

    @Test
    void verifiedAgainstUnverified() {
        try (Anvil chain = new Anvil(31337);
                RpcProxy far = new RpcProxy(chain);
                Lintel verifying = new Lintel("--rpc=31337=" + far.url(), "--verify", "JAVA_OPTS=").ready();
                Lintel trusting = new Lintel("--rpc=31337=" + far.url(), "JAVA_OPTS=").ready()) {
            far.delay(Duration.ofMillis(50));
            cold(
                    "of Lintel's site contract",
                    Figures.Target.atMost(3),
                    chain,
                    far,
                    List.of(verifying, trusting),
                    body -> SiteAuthor.siteOf(
                            SiteAuthor.on(chain).write("/page", body).create()));
            cold(
                    "in storage",
                    Figures.Target.NONE,
                    chain,
                    far,
                    List.of(verifying, trusting),
                    body -> Pages.deploy(chain).set("/page", 200, body).site());

            String host = Lintel.hostOf(Pages.deploy(chain)
                    .set("/", 200, Rig.noise(0, 16 << 10), Pages.EVENTS)
                    .site());
            Stream.of(verifying, trusting)
                    .forEach(gateway -> Wrk.run(Measures.WARM_UP_SECONDS, gateway.level(chain).port, host, "/"));
            Figures.compare(
                    "Verified hit, 16 KiB",
                    "unverified",
                    Figures.Target.NONE,
                    () -> Wrk.run(Measures.ROUND_SECONDS, verifying.port, host, "/"),
                    () -> Wrk.run(Measures.ROUND_SECONDS, trusting.port, host, "/"));
        }
    }

    private record Read(double millis, long bytes) {
        @Override
        public String toString() {
            return "%.0f ms, %,d KB fetched".formatted(millis, bytes / 1000);
        }
    }

    private static void cold(
            String kind,
            Figures.Target target,
            Anvil chain,
            RpcProxy far,
            List<Lintel> both,
            Function<Bytes, Site> publish) {
        List<List<Read>> rounds = IntStream.range(0, WARM_UP + ROUNDS)
                .mapToObj(round -> {
                    Bytes body = Rig.noise(round, SIZE);
                    Site site = publish.apply(body);
                    both.forEach(gateway -> gateway.level(chain));
                    return both.stream()
                            .map(gateway -> {
                                long before = far.bytesDelayed.get();
                                double millis = Measures.millisOf(() -> assertThat(
                                                gateway.get(site, "/page").body())
                                        .isEqualTo(body));
                                return new Read(millis, far.bytesDelayed.get() - before);
                            })
                            .toList();
                })
                .toList()
                .subList(WARM_UP, WARM_UP + ROUNDS);
        List<Read> medians = IntStream.range(0, 2)
                .mapToObj(side -> rounds.stream()
                        .map(round -> round.get(side))
                        .sorted(Comparator.comparingDouble(Read::millis))
                        .toList()
                        .get(ROUNDS / 2))
                .toList();
        Figures.ratio(
                "Cold verified 100 KB page " + kind,
                medians.get(0),
                "unverified: " + medians.get(1),
                medians.get(0).millis / medians.get(1).millis,
                target);
    }
}
