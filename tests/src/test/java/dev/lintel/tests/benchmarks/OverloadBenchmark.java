package dev.lintel.tests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Three overloads at once, on default settings: more misses than the node can take, idle connections, and stalled readers. */
@Order(4)
class OverloadBenchmark {
    /** 32 calls at a time, each taking 800 ms, are 40 a second. */
    private static final Duration NODE_DELAY = Duration.ofMillis(800);

    private static final int MISSES_A_SECOND = 400;
    private static final int SECONDS = 30;
    private static final int CONNECTIONS = 5000;
    private static final int LARGE_FILES = 12;
    private static final int STALLED = 240;

    private final Anvil chain = new Anvil(31337);
    private final RpcProxy node = new RpcProxy(chain);
    private final Pages pages =
            Pages.deploy(chain).set("/hot", "hot", Pages.EVENTS).set("/cold", "cold", "Cache-Control: no-store");
    private final String host = Lintel.hostOf(pages.site());
    private final List<Socket> sockets = new ArrayList<>();

    @Test
    void itShedsLoadKeepsServingAndRecovers() throws IOException {
        try (chain;
                node;
                Lintel gateway = new Lintel(
                                "JAVA_OPTS=", "--rpc", "31337=" + node.url(), "--follow-rpc", "31337=" + chain.url())
                        .ready()
                        .level(chain);
                Crowd crowd = new Crowd(16, gateway.port, host)) {
            gateway.awaitHit(pages.site(), "/hot", "hot");
            for (int i = 0; i < CONNECTIONS; i++) {
                open(gateway, "/hot");
            }
            Map<String, Long> stalled = new TreeMap<>();
            for (int i = 0; i < STALLED; i++) {
                stalled.merge(open(gateway, "/zeros/1048576/1/15?file=" + i % LARGE_FILES), 1L, Long::sum);
            }
            assertThat(stalled).containsOnlyKeys("200", "503");

            node.delay(NODE_DELAY);
            CompletableFuture<Crowd.Tally> misses = CompletableFuture.supplyAsync(
                    () -> crowd.flood(SECONDS, MISSES_A_SECOND, () -> Crowd.fresh("/cold")));
            List<Double> hits = new ArrayList<>();
            List<Double> blocks = new ArrayList<>();
            long resident = Measures.residentMebibytes(gateway);
            while (!misses.isDone()) {
                blocks.add(Measures.millisOf(() -> {
                    chain.mine(1);
                    gateway.level(chain);
                }));
                IntStream.range(0, 50)
                        .forEach(i -> hits.add(Measures.millisOf(
                                () -> assertThat(gateway.get(host, "/hot")).matches(Reply::isHit))));
                resident = Math.max(resident, Measures.residentMebibytes(gateway));
            }
            assertThat(misses.join().answers().keySet())
                    .contains("503+retry")
                    .isSubsetOf("200", "429+retry", "503+retry");

            node.behave();
            for (Socket socket : sockets) {
                socket.close();
            }
            double recovery = Measures.millisOf(() -> Stream.of("/cold", "/zeros/1048576/1/15?after")
                    .forEach(target -> Rig.eventually()
                            .until(() -> gateway.get(host, target).status() == 200)));
            assertThat(gateway.log()).doesNotContain("ERROR");

            Figures.note("Overload: readers that stall on 15 MiB files", Figures.counted(stalled));
            Figures.note(
                    "Overload: misses at ten times the node's rate",
                    Figures.counted(misses.join().answers()));
            Figures.note(
                    "Overload: hits meanwhile",
                    "%,d, p99 %.0f ms".formatted(hits.size(), Measures.percentile(hits, 99)));
            Figures.note(
                    "Overload: blocks applied meanwhile",
                    "%d, p99 %.0f ms".formatted(blocks.size(), Measures.percentile(blocks, 99)));
            Figures.resident("under overload, at most", List.of(resident), 700);
            Figures.note("After overload, a miss and a new 15 MiB file", "%,.0f ms".formatted(recovery));
        }
    }

    /** Asks, reads the status, and then neither reads on nor hangs up. */
    private String open(Lintel gateway, String target) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(4096);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), gateway.port));
        socket.getOutputStream().write(("GET " + target + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n").getBytes(UTF_8));
        return new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9);
    }
}
