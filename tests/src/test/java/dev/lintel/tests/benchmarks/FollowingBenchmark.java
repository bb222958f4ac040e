package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** What following costs, with default settings, on a chain with a watched event in a block every 12 s. */
class FollowingBenchmark {
    private static final int BLOCK_SECONDS = 12;
    private static final int BLOCKS_UNTIL_IDLE = 5;
    private static final int BLOCKS_COUNTED = 20;

    @Test
    void callsADay() {
        try (Anvil http = new Anvil(1001);
                Anvil socket = new Anvil(1002)) {
            List<Anvil> chains = List.of(http, socket);
            Map<Anvil, Pages> sites = chains.stream()
                    .collect(Collectors.toMap(
                            chain -> chain, chain -> Pages.deploy(chain).set("/", "old", Pages.EVENTS)));
            try (Lintel gateway = new Lintel(
                            "--rpc=1001=" + http.url(),
                                    "--esp=1001=" + Esp.deploy(http).registry(),
                            "--rpc=1002=ws://127.0.0.1:" + socket.port,
                                    "--esp=1002=" + Esp.deploy(socket).registry())
                    .ready()) {
                sites.values().forEach(pages -> gateway.awaitHit(pages.site(), "/", "old"));
                Instant start = Instant.now();
                Map<Anvil, Double> before = new HashMap<>();
                ToDoubleFunction<Anvil> calls =
                        chain -> gateway.metric("lintel_rpc_calls_seconds_count", "chain=\"" + chain.id + "\"");
                AtomicInteger distrusted = new AtomicInteger();
                for (int block = 0; block <= BLOCKS_UNTIL_IDLE + BLOCKS_COUNTED; block++) {
                    sites.values().forEach(pages -> pages.clear("/other"));
                    Instant next = start.plusSeconds((block + 1L) * BLOCK_SECONDS);
                    Rig.eventually().until(() -> {
                        distrusted.addAndGet(2 - (int) gateway.metric("lintel_chain_trusted"));
                        return Instant.now().isAfter(next);
                    });
                    if (block == BLOCKS_UNTIL_IDLE) {
                        chains.forEach(chain -> before.put(chain, calls.applyAsDouble(chain)));
                    }
                }
                for (Anvil chain : chains) {
                    double perDay = (calls.applyAsDouble(chain) - before.get(chain))
                            * 86_400
                            / (BLOCKS_COUNTED * BLOCK_SECONDS);
                    Figures.figure(
                            "Following an idle chain with 12 s blocks, by " + (chain == http ? "HTTP" : "WebSocket"),
                            "%,.0f calls a day".formatted(perDay),
                            perDay,
                            Figures.Target.atMost(30_000));
                }
                assertThat(distrusted)
                        .as("samples in which a lease had run out")
                        .hasValue(0);
            }
        }
    }
}
