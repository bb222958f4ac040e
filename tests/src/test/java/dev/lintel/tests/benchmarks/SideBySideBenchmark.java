package dev.lintel.tests.benchmarks;

import static dev.lintel.tests.benchmarks.Measures.ROUND_SECONDS;
import static dev.lintel.tests.benchmarks.Measures.WARM_UP_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.esp.EspFormat;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.benchmarks.Figures.Target;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Certificate;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** {@code lintel serve} beside nginx and the reference client. The two sides take turns, and each figure is a median. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Order(1)
class SideBySideBenchmark {
    private static final String PAGE = zeros(16_384, 1);

    private static final Anvil CHAIN = new Anvil(31337);
    private static final Pages PAGES =
            Pages.deploy(CHAIN).set("/uncached", "x".repeat(1024), "Cache-Control: no-store");
    private static final String HOST = Lintel.hostOf(PAGES.site());

    /** This chain's node is behind a proxy, which counts calls or delays them. */
    private static final Anvil FAR = new Anvil(8453, Ports.free(), 1_000_000_000, 2);

    private static final RpcProxy PROXY = new RpcProxy(FAR);
    private static final Certificate TLS = new Certificate();
    private static final int TLS_PORT = Ports.free();
    private static final Lintel LINTEL = new Lintel(
                    "JAVA_OPTS=",
                    "--tls-cert=" + TLS.pem,
                    "--tls-key=" + TLS.key,
                    "--tls-port=" + TLS_PORT,
                    "--rpc",
                    "31337=" + CHAIN.url(),
                    "--follow-rpc",
                    "31337=ws://127.0.0.1:" + CHAIN.port,
                    "--rpc",
                    "8453=" + PROXY.url(),
                    "--follow-rpc",
                    "8453=" + FAR.url())
            .ready()
            .level(CHAIN);

    @AfterAll
    static void stop() {
        LINTEL.close();
        PROXY.close();
        CHAIN.close();
        FAR.close();
    }

    @Test
    @Order(1)
    void cachedPages() throws IOException {
        try (Nginx nginx = new Nginx(TLS, 16_384, 1024, 1 << 20)) {
            Stream.of(PAGE, zeros(1024, 1), zeros(65_536, 16)).forEach(target -> LINTEL.get(HOST, target));
            Wrk.run(WARM_UP_SECONDS, LINTEL.port, HOST, PAGE);
            Wrk.run(WARM_UP_SECONDS, nginx.port, "a", "/16384");
            Figures.compare(
                    "Cached 16 KiB page",
                    "nginx",
                    Target.atLeast(1),
                    () -> Wrk.run(ROUND_SECONDS, LINTEL.port, HOST, PAGE),
                    () -> Wrk.run(ROUND_SECONDS, nginx.port, "a", "/16384"));
            long resident = Measures.residentMebibytes(LINTEL);
            Figures.compare(
                    "Cached 1 KiB page",
                    "nginx",
                    Target.NONE,
                    () -> Wrk.run(ROUND_SECONDS, LINTEL.port, HOST, zeros(1024, 1)),
                    () -> Wrk.run(ROUND_SECONDS, nginx.port, "a", "/1024"));
            Figures.compare(
                    "Cached 1 MiB page",
                    "nginx",
                    Target.NONE,
                    () -> Wrk.run(ROUND_SECONDS, LINTEL.port, HOST, zeros(65_536, 16)),
                    () -> Wrk.run(ROUND_SECONDS, nginx.port, "a", "/1048576"));
            Figures.compare(
                    "304",
                    "nginx",
                    Target.NONE,
                    () -> Wrk.run(ROUND_SECONDS, LINTEL.port, HOST, PAGE, ifNoneMatch(LINTEL.get(HOST, PAGE))),
                    () -> Wrk.run(ROUND_SECONDS, nginx.port, "a", "/16384", ifNoneMatch(nginx.get("/16384"))));
            String gzip = "Accept-Encoding: gzip";
            PAGES.set(
                    "/text",
                    Rig.read(Rig.ROOT.resolve("LICENSE"))
                            .concat(Rig.noise(0, 8192).hex())
                            .substring(0, 16_384),
                    "Content-Type: text/plain",
                    Pages.EVENTS);
            Reply packed = LINTEL.level(CHAIN).get(HOST, "/text", gzip);
            assertThat(packed.header("Content-Encoding")).isEqualTo("gzip");
            nginx.addCompressed("/text", packed.body());
            Figures.compare(
                    "Cached 16 KiB page, as %,d bytes of gzip"
                            .formatted(packed.body().size()),
                    "nginx",
                    Target.NONE,
                    () -> Wrk.run(ROUND_SECONDS, LINTEL.port, HOST, "/text", gzip),
                    () -> Wrk.run(ROUND_SECONDS, nginx.port, "a", "/text", gzip));
            Wrk.overHttp2(WARM_UP_SECONDS, TLS_PORT, HOST, PAGE);
            Wrk.overHttp2(ROUND_SECONDS, nginx.tlsPort, "a", "/16384");
            Figures.compare(
                    "Cached 16 KiB page, by HTTP/2 over TLS",
                    "nginx",
                    Target.NONE,
                    () -> Wrk.overHttp2(ROUND_SECONDS, TLS_PORT, HOST, PAGE),
                    () -> Wrk.overHttp2(ROUND_SECONDS, nginx.tlsPort, "a", "/16384"));
            Figures.resident("under the first row's load, `serve`", List.of(resident), 700);
        }
    }

    @Test
    @Order(2)
    void uncachedCalls() {
        Pages counted = Pages.deploy(FAR).set("/uncached", "x", "Cache-Control: no-store");
        LINTEL.level(FAR);
        try (Reference reference = new Reference(PAGES.site(), CHAIN.url());
                Reference countedReference = new Reference(counted.site(), PROXY.url());
                Crowd ours = new Crowd(64, LINTEL.port, HOST);
                Crowd theirs = new Crowd(64, reference.port, "a")) {
            Function<Crowd, Double> rate = crowd -> crowd.work(ROUND_SECONDS, () -> Crowd.fresh("/uncached"))
                    .allServed()
                    .served();
            ours.work(WARM_UP_SECONDS, () -> Crowd.fresh("/uncached"));
            theirs.work(WARM_UP_SECONDS, () -> Crowd.fresh("/uncached"));
            List<Double> rates =
                    Measures.medians(3, () -> rate.apply(ours), () -> rate.apply(theirs), Comparator.naturalOrder());
            Figures.ratio(
                    "Uncached call",
                    "%,.0f/s, %.2f calls each".formatted(rates.get(0), callsEach(LINTEL.port, counted)),
                    "`web3protocol`: %,.0f/s, %.2f calls each"
                            .formatted(rates.get(1), callsEach(countedReference.port, counted)),
                    rates.get(0) / rates.get(1),
                    Target.atLeast(1.5));
        }
    }

    @Test
    @Order(3)
    void aWttpFileFromAFarNode() {
        Esp esp = Esp.deploy(FAR);
        WttpSite site = WttpSite.deploy(esp);
        List<List<Bytes>> files = IntStream.range(0, 2)
                .mapToObj(file -> IntStream.range(0, 64)
                        .mapToObj(chunk -> Rig.noise(64L * file + chunk, 16_384))
                        .toList())
                .toList();
        for (int file = 0; file < files.size(); file++) {
            site.put("/" + file, WttpSite.PLAIN_TEXT, files.get(file).subList(0, 1));
            for (int chunk = 1; chunk < 64; chunk++) {
                site.patch("/" + file, chunk, files.get(file).get(chunk));
            }
        }
        LINTEL.level(FAR);
        PROXY.delay(Duration.ofMillis(50));
        List<Double> ours = IntStream.range(0, files.size())
                .mapToObj(file -> Measures.millisOf(
                        () -> assertThat(LINTEL.get(site.host(), "/" + file).body())
                                .isEqualTo(Bytes.concat(files.get(file)))))
                .toList();
        double theirs = Measures.millisOf(() -> files.get(0)
                .forEach(chunk ->
                        assertThat(readChunk(esp, chunk)).contains(chunk.hex().substring(2))));
        PROXY.behave();
        double second = ours.get(1);
        Figures.ratio(
                "Uncached 1 MiB WTTP file in 64 chunks, node 50 ms away",
                "%.0f ms (the first, %.0f ms)".formatted(second, ours.get(0)),
                "one after another: %,.0f ms".formatted(theirs),
                theirs / second,
                Target.atLeast(14));
    }

    @Test
    @Order(4)
    void fromABlockToTheNewPage() {
        List<Double> delays = IntStream.range(0, 200)
                .mapToObj(round -> Measures.millisOf(() -> {
                    PAGES.put("/news", "" + round, Pages.EVENTS);
                    Rig.eventually()
                            .pollInterval(Duration.ofMillis(1))
                            .until(() -> LINTEL.get(HOST, "/news").text().equals("" + round));
                }))
                .toList();
        Map.of(50, 50, 99, 100).entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .forEach(target -> {
                    double delay = Measures.percentile(delays, target.getKey());
                    Figures.figure(
                            "From sending a transaction to the new page, by WebSocket, p" + target.getKey(),
                            "%.0f ms".formatted(delay),
                            delay,
                            Target.under(target.getValue(), "ms"));
                });
    }

    @Test
    @Order(5)
    void aLargeWorkingSet() {
        Figures.resident(
                "after each pass over 640 MiB of pages, `serve`", Measures.residentOverPasses(LINTEL, HOST), 700);
    }

    private static String readChunk(Esp esp, Bytes chunk) {
        Map<String, String> call = Map.of(
                "to",
                esp.storage().hex(),
                "data",
                Signature.parse("readDataPoint(bytes32)")
                        .encode(EspFormat.addressOf(chunk))
                        .hex());
        String request = Rig.JSON
                .valueToTree(Map.of("jsonrpc", "2.0", "id", 1, "method", "eth_call", "params", List.of(call, "latest")))
                .toString();
        return Rig.join(Reply.send(URI.create(PROXY.url()).getPort(), "POST", "127.0.0.1", "/", Buffer.buffer(request)))
                .text();
    }

    private static double callsEach(int port, Pages site) {
        Runnable ask =
                () -> Rig.join(Reply.send(port, "GET", Lintel.hostOf(site.site()), Crowd.fresh("/uncached"), null));
        ask.run();
        PROXY.calls.clear();
        IntStream.range(0, 100).forEach(i -> ask.run());
        return PROXY.callsTo(site.address()) / 100.0;
    }

    private static String ifNoneMatch(Reply reply) {
        return "If-None-Match: " + reply.header("ETag");
    }

    private static String zeros(int chunkSize, int chunks) {
        return "/zeros/" + chunkSize + "/1/" + chunks;
    }
}
