package dev.lintel.tests.benchmarks;

import static dev.lintel.tests.benchmarks.Measures.ROUND_SECONDS;
import static dev.lintel.tests.benchmarks.Measures.WARM_UP_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lintel.tests.benchmarks.Figures.Target;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Image;
import dev.lintel.tests.rig.Lambda;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Services;
import io.vertx.redis.client.Command;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The functions as their container file runs them, beside a bare Quarkus application that it runs likewise. */
@Order(2)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class FunctionsBenchmark {
    private static final String PAGE = "/zeros/16384/1/1";
    private static final int PAGES = 2000;

    private static final Image FUNCTIONS = new Image("deploy/functions");
    private static final Image BARE = new Image("tests/bare");
    private static final Anvil CHAIN = new Anvil(31337);
    private static final String HOST = Lintel.hostOf(Pages.deploy(CHAIN).site());
    private static final OwnRedis REDIS = new OwnRedis();
    private static final Lintel PIPELINE = new Lintel("--rpc", "31337=" + CHAIN.url(), "--redis", REDIS.url())
            .ready()
            .level(CHAIN);
    private static final Map<String, String> SETTINGS =
            Map.of("LINTEL_RPC", "31337=" + CHAIN.url(), "LINTEL_REDIS", REDIS.url());

    @AfterAll
    static void stop() {
        PIPELINE.close();
        REDIS.close();
        CHAIN.close();
    }

    @Test
    @Order(1)
    void aHitInRedis() {
        Map<String, String> forgetful = new HashMap<>(SETTINGS);
        forgetful.put("LINTEL_CACHE_MEMORY", "1");
        IntStream.rangeClosed(1, PAGES).forEach(page -> REDIS.send(Command.SET, "page=" + page, "x".repeat(16_384)));
        try (Lintel ours = FUNCTIONS.start(forgetful).ready();
                Lintel bare = BARE.start(SETTINGS)) {
            Measures.readPages(ours, HOST, PAGE, PAGES);
            for (int pages : List.of(PAGES, 1)) {
                Wrk.overPages(WARM_UP_SECONDS, ours.port, HOST, PAGE, pages);
                Wrk.overPages(WARM_UP_SECONDS, bare.port, "a", "/redis", pages);
                Figures.compare(
                        "Hit in Redis but not in memory, "
                                + (pages == 1 ? "one page" : "%,d pages in turn".formatted(pages)),
                        "one GET",
                        Target.atLeast(0.8),
                        () -> Wrk.overPages(ROUND_SECONDS, ours.port, HOST, PAGE, pages),
                        () -> Wrk.overPages(ROUND_SECONDS, bare.port, "a", "/redis", pages));
            }
            assertThat(ours.metric("lintel_site_responses_total")
                            - ours.metric("lintel_site_responses_total", "\"hit\""))
                    .as("all but the first reads were hits")
                    .isEqualTo(PAGES);
        }
    }

    @Test
    @Order(2)
    void theFirstPage() {
        PIPELINE.get(HOST, PAGE);
        List<Double> starts = Measures.medians(
                7,
                () -> millisToFirstPage(() -> FUNCTIONS.start(SETTINGS), PAGE),
                () -> millisToFirstPage(() -> BARE.start(SETTINGS), "/"),
                Comparator.naturalOrder());
        Figures.ratio(
                "Functions, from process start to the first page",
                "%,.0f ms".formatted(starts.get(0)),
                "bare Quarkus: %,.0f ms".formatted(starts.get(1)),
                starts.get(0) / starts.get(1),
                Target.atMost(1.5));
        Figures.note(
                "The Lambda zip of %d MB, from process start to the first page"
                        .formatted(Lambda.ZIP.toFile().length() / 1_000_000),
                "%,.0f ms".formatted(Measures.median(5, () -> {
                    long start = System.nanoTime();
                    try (Lambda lambda = new Lambda(SETTINGS)) {
                        assertThat(lambda.get(HOST, PAGE).status()).isEqualTo(200);
                        return (System.nanoTime() - start) / 1e6;
                    }
                })));
    }

    /** The cache is trained on a run that serves the page. */
    @Test
    @Order(2)
    void theFirstPageWithAnAotCache() {
        String home = System.getenv("JDK25_HOME");
        assumeTrue(home != null, "JDK25_HOME is not set");
        PIPELINE.get(HOST, PAGE);
        Function<String, List<String>> trained = module -> {
            Path cache = Rig.folder("aot").resolve("app.aot");
            Function<String, List<String>> with = option -> List.of(
                    home + "/bin/java",
                    option + cache,
                    "-XX:+UseSerialGC",
                    "-jar",
                    Rig.ROOT
                            .resolve(module + "/target/quarkus-app/quarkus-run.jar")
                            .toString());
            try (Lintel training = Services.start(with.apply("-XX:AOTCacheOutput="), SETTINGS)) {
                awaitPage(training, module.endsWith("bare") ? "/" : PAGE);
                training.process().handle().destroy();
                training.process().exitCode();
            }
            assertThat(cache).exists();
            return with.apply("-XX:AOTCache=");
        };
        List<String> ours = trained.apply("deploy/functions");
        List<String> bare = trained.apply("tests/bare");
        List<Double> starts = Measures.medians(
                7,
                () -> millisToFirstPage(() -> Services.start(ours, SETTINGS), PAGE),
                () -> millisToFirstPage(() -> Services.start(bare, SETTINGS), "/"),
                Comparator.naturalOrder());
        Figures.ratio(
                "Functions, to the first page, on JDK 25 with its AOT cache",
                "%,.0f ms".formatted(starts.get(0)),
                "bare Quarkus: %,.0f ms".formatted(starts.get(1)),
                starts.get(0) / starts.get(1),
                Target.NONE);
    }

    @Test
    @Order(3)
    void memory() {
        try (Lintel functions = FUNCTIONS.start(SETTINGS).ready()) {
            Wrk.run(WARM_UP_SECONDS, functions.port, HOST, PAGE);
            Figures.resident(
                    "under the first row's load, functions", List.of(Measures.residentMebibytes(functions)), 300);
            Figures.resident(
                    "after each pass over 640 MiB of pages, functions",
                    Measures.residentOverPasses(functions, HOST),
                    300);
        }
    }

    private static double millisToFirstPage(Supplier<Lintel> process, String target) {
        long start = System.nanoTime();
        try (Lintel started = process.get()) {
            awaitPage(started, target);
            return (System.nanoTime() - start) / 1e6;
        }
    }

    private static void awaitPage(Lintel gateway, String target) {
        Rig.eventually()
                .pollInterval(Duration.ofMillis(10))
                .ignoreExceptions()
                .until(() -> gateway.get(HOST, target).status() == 200);
    }
}
