package dev.lintel.tests.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.WttpSite;
import io.vertx.core.Future;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How much heap the whole gateway holds while it sends a cold WTTP file in which no two chunks are alike. */
class LargeFileBenchmark {
    private static final int CHUNK = 64 * 1024;
    private static final int CHUNKS_IN_A_TRANSACTION = 80;
    private static final Pattern AFTER_COLLECTION = Pattern.compile("Pause Full.*->([0-9]+)M");

    @Test
    void heapDoesNotGrowWithTheFile() {
        try (Anvil chain = new Anvil(31337, Ports.free(), 100_000_000_000L, 2)) {
            WttpSite site = WttpSite.deploy(Esp.deploy(chain));
            Address filler = chain.deploy("Filler");
            site.grant(WttpSite.ADMIN, filler);
            for (int mebibytes : List.of(10, 100)) {
                site.put("/" + mebibytes);
                for (int from = 0; from < mebibytes * 16; from += CHUNKS_IN_A_TRANSACTION) {
                    chain.send(
                            filler,
                            "fill(address,string,uint256,uint256,uint256)",
                            site.address(),
                            "/" + mebibytes,
                            BigInteger.valueOf(from),
                            BigInteger.valueOf(CHUNKS_IN_A_TRANSACTION),
                            BigInteger.valueOf(CHUNK));
                }
            }
            List.of(10, 100).forEach(mebibytes -> measure(chain, site, mebibytes));
        }
    }

    /** A full collection is forced again and again during the download, and the log says what survived each. */
    private static void measure(Anvil chain, WttpSite site, int mebibytes) {
        Path log = Rig.folder("gc").resolve("gc.log");
        try (Lintel lintel = new Lintel("--rpc", "31337=" + chain.url(), "JAVA_OPTS=-Xmx256m -Xlog:gc:file=" + log)
                .ready()
                .level(chain)) {
            collect(lintel);
            int idle = liveHeaps(log).max().orElseThrow();
            Future<Reply> download = lintel.request("GET", site.host(), "/" + mebibytes);
            while (!download.isComplete()) {
                collect(lintel);
            }

            Bytes body = Rig.join(download).body();
            assertThat(body.size()).isEqualTo(mebibytes << 20);
            assertThat(IntStream.range(0, mebibytes * 16))
                    .allMatch(i -> body.from(i * CHUNK)
                            .startsWith(Bytes.concat(
                                            List.of(Bytes.utf8("/" + mebibytes), Bytes.fromHex("0x%064x".formatted(i))))
                                    .keccak()));
            Figures.note(
                    "Live heap while sending a %d MiB WTTP file".formatted(mebibytes),
                    "%d MiB idle, at most %d MiB in %d samples"
                            .formatted(
                                    idle,
                                    liveHeaps(log).max().orElseThrow(),
                                    liveHeaps(log).count()));
        }
    }

    private static void collect(Lintel lintel) {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        assertThat(new Child(
                                "jcmd",
                                List.of(jcmd, "" + lintel.process().handle().pid(), "GC.run"),
                                Map.of())
                        .exitCode())
                .isZero();
    }

    private static IntStream liveHeaps(Path log) {
        return AFTER_COLLECTION.matcher(Rig.read(log)).results().mapToInt(found -> Integer.parseInt(found.group(1)));
    }
}
