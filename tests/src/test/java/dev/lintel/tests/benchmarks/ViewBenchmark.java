package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.Site;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.FlatDirectory;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A view of 30 files of a FlatDirectory, which has no events, with the node 50 ms away. Six are asked for at once, as by a browser. */
class ViewBenchmark {
    private static final int FILES = 30;
    private static final int AT_ONCE = 6;
    private static final int ROUNDS = 7;

    private record View(double millis, long calls) {
        @Override
        public String toString() {
            return "%d calls, %.0f ms".formatted(calls, millis);
        }
    }

    @Test
    void aViewBeforeAndAfterAnUnrelatedBlock() {
        try (Anvil chain = new Anvil(31337);
                RpcProxy ours = new RpcProxy(chain);
                RpcProxy theirs = new RpcProxy(chain)) {
            AtomicInteger counted = new AtomicInteger();
            ours.delay(Duration.ofMillis(50));
            theirs.delay(Duration.ofMillis(50));
            BiPredicate<JsonNode, HttpServerResponse> delayed = theirs.gatekeeper;
            theirs.gatekeeper = (body, response) ->
                    counted.addAndGet(body.isArray() ? body.size() : 1) > 0 && delayed.test(body, response);
            Map<String, List<View>> views = new LinkedHashMap<>();
            List<View> reference = new ArrayList<>();
            try (Lintel gateway = new Lintel("--rpc=31337=" + ours.url(), "JAVA_OPTS=").ready()) {
                for (int round = 0; round < ROUNDS; round++) {
                    Site site = directory(chain, round);
                    Consumer<String> measure = name -> views.computeIfAbsent(name, any -> new ArrayList<>())
                            .add(view(gateway.level(chain).port, Lintel.hostOf(site), () ->
                                    (long) gateway.metric("lintel_rpc_calls_seconds_count", "role=\"reads\"")));
                    measure.accept("the first time");
                    measure.accept("again in that block");
                    chain.mine(1);
                    measure.accept("after the next block, which ties them to their state");
                    chain.mine(1);
                    measure.accept("after an unrelated block");
                    measure.accept("again after it");
                    try (Reference client = new Reference(site, theirs.url())) {
                        view(client.port, "localhost", counted::get);
                        chain.mine(1);
                        reference.add(view(client.port, "localhost", counted::get));
                    }
                }
            }
            View rival = median(reference);
            views.forEach((name, all) -> Figures.ratio(
                    "A view of 30 files, " + name,
                    median(all),
                    "web3protocol: " + rival,
                    rival.millis / median(all).millis,
                    Figures.Target.NONE));
        }
    }

    private static Site directory(Anvil chain, int round) {
        FlatDirectory directory = FlatDirectory.deploy(chain);
        IntStream.range(0, FILES)
                .forEach(i -> directory.write(
                        "/" + i + ".js", Bytes.utf8(("export const a" + i + " = " + round + ";\n").repeat(200))));
        return directory.site();
    }

    private static View view(int port, String host, LongSupplier calls) {
        long before = calls.getAsLong();
        double millis = Measures.millisOf(() -> Rig.join(Multi.createFrom()
                .range(0, FILES)
                .onItem()
                .transformToUni(i -> Uni.createFrom()
                        .completionStage(() -> Reply.send(port, "GET", host, "/" + i + ".js", null)
                                .toCompletionStage()))
                .merge(AT_ONCE)
                .invoke(reply -> assertThat(reply.text()).startsWith("export"))
                .collect()
                .last()));
        return new View(millis, calls.getAsLong() - before);
    }

    private static View median(List<View> views) {
        return views.stream()
                .sorted(Comparator.comparingDouble(View::millis))
                .toList()
                .get(views.size() / 2);
    }
}
