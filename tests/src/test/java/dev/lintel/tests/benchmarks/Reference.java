package dev.lintel.tests.benchmarks;

import dev.lintel.protocols.chain.Site;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Rig;
import java.util.List;
import java.util.Map;

/** npm web3protocol behind a plain HTTP server. */
final class Reference implements AutoCloseable {
    final int port = Ports.free();
    private final Child process;

    Reference(Site site, String rpc) {
        process = new Child(
                "reference",
                List.of(
                        "node",
                        Rig.ROOT.resolve("tests/js/reference-server.js").toString(),
                        "" + port,
                        "" + site.chain(),
                        rpc,
                        "web3://" + site),
                Map.of());
        process.awaitOutput("listening");
    }

    @Override
    public void close() {
        process.close();
    }
}
