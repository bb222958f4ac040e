package dev.lintel.tests.benchmarks;

import static dev.lintel.tests.benchmarks.Measures.ROUND_SECONDS;
import static dev.lintel.tests.benchmarks.Measures.WARM_UP_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lintel.protocols.chain.Site;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.benchmarks.Figures.Target;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** {@code lintel serve} beside ethstorage/web3url-gateway, whose binary {@code tests/bench --peer} is given. */
class PeerBenchmark {
    private static final String PEER = "the Go gateway";

    /** Its own template's values, with one chain and no TLS. */
    private static final String CONFIGURATION = """
ServerPort = "%d"
RunAsHttp = true
CORS = "*"
defaultChain = 0
requestLimit = 200
[pageCache]
enabled = true
maxEntries = 1000
maxEntrySize = 1000000
cacheDuration = 86400
[chainConfigs.31337]
ChainID = 31337
RPC = "%s"
RPCMaxConcurrentRequests = 5
SystemRPC = "%s"
""";

    /** One of the two. Reads go through its proxy, and its following does not. */
    private record Side(int port, RpcProxy proxy) {
        Reply get(Site site, String target) {
            return Rig.join(Reply.send(port, "GET", hostOf(site), target, null));
        }
    }

    @Test
    void hitsMissesCallsFreshnessAndMemory() throws IOException {
        String binary = System.getProperty("lintel.test.peer");
        assumeTrue(binary != null, "no peer was given");
        assertThat(NetworkInterface.networkInterfaces().flatMap(NetworkInterface::inetAddresses))
                .as("the peer listens on every interface, so there must be none but loopback")
                .allMatch(InetAddress::isLoopbackAddress);
        int port = Ports.free();
        try (Anvil chain = new Anvil(31337);
                RpcProxy ourProxy = new RpcProxy(chain);
                RpcProxy theirProxy = new RpcProxy(chain);
                Lintel lintel = new Lintel(
                                "JAVA_OPTS=",
                                "--domain=gateway.localhost",
                                "--rpc=31337=" + ourProxy.url(),
                                "--follow-rpc=31337=" + chain.url())
                        .ready();
                Child peer = new Child(
                        "peer",
                        List.of(
                                binary,
                                "-verbosity",
                                "2",
                                "-config",
                                Files.writeString(
                                                Rig.folder("peer").resolve("config.toml"),
                                                CONFIGURATION.formatted(port, theirProxy.url(), chain.url()))
                                        .toString()),
                        Map.of())) {
            List<Side> both = List.of(new Side(lintel.port, ourProxy), new Side(port, theirProxy));
            Pages pages = Pages.deploy(chain)
                    .set("/uncached", "x".repeat(1024), "Cache-Control: no-store")
                    .set("/page", 200, Rig.noise(0, 16_384), Pages.EVENTS, "ETag: \"1\"");
            lintel.level(chain);
            both.forEach(side -> Rig.eventually()
                    .ignoreExceptions()
                    .until(() -> side.get(pages.site(), "/page").status() == 200));

            String host = hostOf(pages.site());
            both.forEach(side -> Wrk.run(WARM_UP_SECONDS, side.port, host, "/page"));
            Figures.compare(
                    "Cached 16 KiB page",
                    PEER,
                    Target.NONE,
                    () -> Wrk.run(ROUND_SECONDS, lintel.port, host, "/page"),
                    () -> Wrk.run(ROUND_SECONDS, port, host, "/page"));
            compare("Resident under that load", "%.0f MiB", List.of(lintel.process(), peer), process ->
                    (double) Measures.residentMebibytes(process));
            compare("Uncached call, through a proxy", "%,.0f/s", both, side -> misses(side, host));
            compare(
                    "RPC calls for a second view of 30 files with events",
                    "%.0f",
                    both,
                    side -> callsForAView(side, pages.site(), "/page?n="));
            pages.set("/plain", "no events");
            lintel.level(chain);
            compare(
                    "RPC calls for a second view of 30 files without events",
                    "%.0f",
                    both,
                    side -> callsForAView(side, pages.site(), "/plain?n="));
            compare(
                    "From a transaction just after a poll to the new page",
                    "%,.0f ms",
                    both,
                    side -> Measures.median(5, () -> millisToFresh(side, pages)));
        }
    }

    private static <T> void compare(String work, String format, List<T> both, Function<T, Double> measure) {
        List<Double> figures = both.stream().map(measure).toList();
        Figures.beside(work, format.formatted(figures.get(0)), PEER + ": " + format.formatted(figures.get(1)));
    }

    private static double misses(Side side, String host) {
        try (Crowd crowd = new Crowd(64, side.port, host)) {
            crowd.work(WARM_UP_SECONDS / 2, () -> Crowd.fresh("/uncached"));
            return Measures.median(
                    3,
                    () -> crowd.work(ROUND_SECONDS, () -> Crowd.fresh("/uncached"))
                            .allServed()
                            .served());
        }
    }

    private static double callsForAView(Side side, Site site, String prefix) {
        Runnable view = () -> IntStream.range(0, 30)
                .forEach(file ->
                        assertThat(side.get(site, prefix + file).status()).isEqualTo(200));
        view.run();
        side.proxy.calls.clear();
        view.run();
        return side.proxy.count(call -> RpcProxy.is(call, "eth_call"));
    }

    private static double millisToFresh(Side side, Pages pages) {
        String text = Crowd.fresh("news");
        side.get(pages.site(), "/news");

        return Measures.millisOf(() -> {
            pages.put("/news", text, Pages.EVENTS, "ETag: \"" + text.hashCode() + "\"");
            Rig.eventually()
                    .pollInterval(Duration.ofMillis(5))
                    .until(() -> side.get(pages.site(), "/news").text().equals(text));
        });
    }

    /** The peer wants a domain of two labels. */
    private static String hostOf(Site site) {
        return site.contract() + "." + site.chain() + ".gateway.localhost";
    }
}
