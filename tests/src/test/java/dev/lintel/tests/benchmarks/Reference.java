package dev.lintel.tests.benchmarks;

import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.util.List;
import java.util.Map;

/** npm web3protocol behind a plain HTTP server. */
final class Reference implements AutoCloseable {
    final int port = Ports.free();
    private final Child process;

    Reference(Pages site, String rpc) {
        process = new Child(
                "reference",
                List.of(
                        "node",
                        Rig.ROOT.resolve("tests/js/reference-server.js").toString(),
                        "" + port,
                        "" + site.chain().id,
                        rpc,
                        "web3://" + site.site()),
                Map.of());
        process.awaitOutput("listening");
    }

    @Override
    public void close() {
        process.close();
    }
}
