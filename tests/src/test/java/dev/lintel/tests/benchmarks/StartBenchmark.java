package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.benchmarks.Figures.Target;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The {@code lintel} command, from the start of its process. */
class StartBenchmark {
    private static final String PAGE = "/zeros/16384/1/1";

    @Test
    void getAndServe() {
        try (Anvil chain = new Anvil(31337)) {
            Site site = Pages.deploy(chain).site();
            String url = "web3://" + site + PAGE;
            String rpc = "--rpc=31337=" + chain.url();
            List<Double> gets = Measures.medians(
                    9,
                    () -> Measures.millisOf(
                            () -> Child.run(Rig.ROOT.resolve("lintel").toString(), "get", rpc, url)),
                    () -> Measures.millisOf(() -> assertThat(
                                    Child.node("reference-client.js", List.of("31337", chain.url(), url))
                                            .at("/0/status")
                                            .asInt())
                            .isEqualTo(200)),
                    Comparator.naturalOrder());
            Figures.ratio(
                    "`lintel get`",
                    "%.0f ms".formatted(gets.get(0)),
                    "a script with `web3protocol`: %.0f ms".formatted(gets.get(1)),
                    gets.get(0) / gets.get(1),
                    Target.atMost(1));

            List<Double> ready = new ArrayList<>();
            double firstPage = Measures.median(5, () -> {
                long start = System.nanoTime();
                try (Lintel gateway = new Lintel("JAVA_OPTS=", rpc)) {
                    Rig.eventually()
                            .pollInterval(Duration.ofMillis(10))
                            .ignoreExceptions()
                            .until(() -> gateway.get(site, PAGE).status() == 200);
                    double served = (System.nanoTime() - start) / 1e6;
                    gateway.ready();
                    ready.add((System.nanoTime() - start) / 1e6);
                    return served;
                }
            });
            Figures.figure(
                    "`serve` on a new data directory, to its first page",
                    "%,.0f ms (ready at %,.0f ms)".formatted(firstPage, Measures.percentile(ready, 50)),
                    firstPage,
                    Target.under(2000, "ms"));
        }
    }
}
