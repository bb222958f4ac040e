package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.names.DomainName;
import dev.lintel.tests.benchmarks.Figures.Target;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.RpcProxy;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Pages that no cache has, with the node 50 ms away. Each is of a new contract. */
class ColdBenchmark {
    private static final int AWAY_MILLIS = 50;
    private static final int WARM_UP = 20;
    private static final int ROUNDS = 9;
    private static final Anvil CHAIN = new Anvil(31337);
    private static final RpcProxy FAR = new RpcProxy(CHAIN);
    private static final Address ENS = CHAIN.deploy("Registry");
    private static final Lintel LINTEL = new Lintel(
                    "JAVA_OPTS=", "--rpc=31337=" + FAR.url(), "--follow-rpc=31337=" + CHAIN.url(), "--ens=31337=" + ENS)
            .ready();

    @BeforeAll
    static void moveTheNodeAway() {
        FAR.delay(Duration.ofMillis(AWAY_MILLIS));
    }

    @AfterAll
    static void stop() {
        LINTEL.close();
        FAR.close();
        CHAIN.close();
    }

    @Test
    void theFirstPageOfASite() {
        firstPage(
                "by its address",
                1,
                "/zeros/1024/1/1",
                () -> Lintel.hostOf(Pages.deploy(CHAIN).site()));
        firstPage("in manual mode", 1, "/", () -> Lintel.hostOf(new Site(CHAIN.id, CHAIN.deploy("Signpost"))));
        firstPage("by its name", 2, "/zeros/1024/1/1", () -> {
            Address site = Pages.deploy(CHAIN).address();
            String name = site.hex().substring(2, 12) + ".eth";
            CHAIN.send(
                    ENS,
                    "register(bytes32,address,string,address)",
                    DomainName.parse(name).node(),
                    site,
                    "",
                    Address.ZERO);
            return name + ".31337.localhost";
        });
    }

    @Test
    void twentyNumberedChunks() {
        Site site = Pages.deploy(CHAIN).site();
        LINTEL.level(CHAIN);
        try (Reference reference = new Reference(site, FAR.url())) {
            Function<Integer, Double> read = port -> Measures.millisOf(() -> assertThat(Rig.join(Reply.send(
                                    port, "GET", Lintel.hostOf(site), Crowd.fresh("/zeros/16384/1/20"), null))
                            .body()
                            .size())
                    .isEqualTo(20 * 16_384));
            Stream.of(LINTEL.port, reference.port).forEach(port -> Measures.median(WARM_UP, () -> read.apply(port)));
            List<Double> times = Measures.medians(
                    7, () -> read.apply(LINTEL.port), () -> read.apply(reference.port), Comparator.naturalOrder());
            Figures.ratio(
                    "Cold web3:// file of 20 numbered chunks, node 50 ms away",
                    "%.0f ms".formatted(times.get(0)),
                    "`web3protocol`: %,.0f ms".formatted(times.get(1)),
                    times.get(1) / times.get(0),
                    Target.atLeast(5));
        }
    }

    private static void firstPage(String how, int trips, String target, Supplier<String> newHost) {
        Supplier<Double> read = () -> {
            String host = newHost.get();
            LINTEL.level(CHAIN);
            return Measures.millisOf(
                    () -> assertThat(LINTEL.get(host, target).status()).isEqualTo(200));
        };
        Measures.median(WARM_UP, read);
        double millis = Measures.median(ROUNDS, read);
        Figures.figure(
                "First page of a new site, " + how + ", node 50 ms away",
                "%.0f ms".formatted(millis),
                millis,
                Target.under((trips + 1) * AWAY_MILLIS, "ms"));
    }
}
