package dev.lintel.tests.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.OwnRedis;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Services;
import io.vertx.redis.client.Command;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** The functions as a service, beside a bare Quarkus application. */
class FunctionsBenchmark {
    private static final int WARM_UP = 20;
    private static final int ROUND = 4;
    private static final String PAGE = "/zeros/16384/1/1";
    private static final Figures FIGURES = new Figures();
    private static final Anvil CHAIN = new Anvil(31337);
    private static final String HOST = Lintel.hostOf(Pages.deploy(CHAIN).site());

    @AfterAll
    static void report() {
        CHAIN.close();
        FIGURES.print();
    }

    @Test
    void theFunctionsAlone() {
        try (OwnRedis redis = new OwnRedis();
                Lintel pipeline = new Lintel("--rpc", "31337=" + CHAIN.url(), "--redis", redis.url())) {
            Map<String, String> settings = Map.of("LINTEL_RPC", "31337=" + CHAIN.url(), "LINTEL_REDIS", redis.url());
            pipeline.ready().level(CHAIN).get(HOST, PAGE);
            List<Double> starts = Figures.medians(
                    () -> millisToFirstPage("deploy/functions", settings, PAGE),
                    () -> millisToFirstPage("tests/bare", settings, "/"),
                    Comparator.naturalOrder());
            FIGURES.add(
                    "Functions, from process start to first page",
                    "%,.0f ms".formatted(starts.get(0)),
                    "bare Quarkus %,.0f ms".formatted(starts.get(1)),
                    starts.get(0) / starts.get(1));

            Map<String, String> forgetful = new HashMap<>(settings);
            forgetful.put("LINTEL_CACHE_MEMORY", "1");
            redis.send(Command.SET, "page", "x".repeat(16_384));
            try (Lintel ours = service("deploy/functions", forgetful).ready();
                    Lintel bare = service("tests/bare", settings)) {
                Wrk.run(WARM_UP, ours.port, HOST, PAGE);
                Wrk.run(WARM_UP, bare.port, "a", "/redis");
                FIGURES.compare(
                        "Hit in Redis but not in memory",
                        "one GET",
                        () -> Wrk.run(ROUND, ours.port, HOST, PAGE),
                        () -> Wrk.run(ROUND, bare.port, "a", "/redis"));
            }
            try (Lintel functions = service("deploy/functions", settings).ready()) {
                Wrk.run(WARM_UP, functions.port, HOST, PAGE);
                FIGURES.add(
                        "Resident under the first row's load, functions",
                        Figures.residentMebibytes(functions) + " MiB",
                        "",
                        "");
                FIGURES.add(
                        "Resident after each pass over 640 MiB of pages, functions",
                        Figures.residentOverPasses(functions, HOST) + " MiB",
                        "",
                        "");
            }
        }
    }

    private static double millisToFirstPage(String module, Map<String, String> settings, String target) {
        long start = System.nanoTime();
        try (Lintel started = service(module, settings)) {
            Rig.eventually()
                    .pollInterval(Duration.ofMillis(10))
                    .ignoreExceptions()
                    .until(() -> started.get(HOST, target).status() == 200);
            return (System.nanoTime() - start) / 1e6;
        }
    }

    /** Runs a module as the container file would. */
    private static Lintel service(String module, Map<String, String> settings) {
        Map<String, String> environment = new HashMap<>(settings);
        environment.put("MALLOC_ARENA_MAX", "2");
        JsonNode entry = Rig.json(Rig.read(Rig.ROOT.resolve("deploy/Containerfile"))
                .replace("\\\n", "")
                .replaceFirst("(?s).*ENTRYPOINT", ""));
        return Services.start(
                entry.valueStream()
                        .map(JsonNode::asText)
                        .map(word -> word.endsWith(".jar")
                                ? Rig.ROOT
                                        .resolve(module + "/target/quarkus-app/" + word)
                                        .toString()
                                : word)
                        .toList(),
                environment);
    }
}
