package dev.lintel.tests.compatibility;

import dev.lintel.protocols.chain.Address;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Rig;
import java.nio.file.Path;

/** What is kept of the last release, and the settings that its data was stored under. */
final class Release {
    static final Path FOLDER = Rig.ROOT.resolve("tests/src/test/resources/released");
    static final Path SURFACE = FOLDER.resolve("surface.txt");
    static final Path DATA_DIRECTORY = FOLDER.resolve("data-directory.zip");

    /** What the release answered about the data, and the names and secrets that it gave out. */
    static final Path NOTES = FOLDER.resolve("notes.json");

    /** The chain of the ledger and the feed. */
    static final long READ = 31337;

    /** The chain of the job, whose transaction was never mined. */
    static final long WRITTEN = 31338;

    static final Address CALLED = new Address("0x" + "c".repeat(40));

    private Release() {}

    static Lintel serve(Path root, Path data, String readNode, String registry, Anvil written) {
        return new Lintel(
                        root.resolve("lintel"),
                        data,
                        "--rpc=" + READ + "=" + readNode,
                        "--esp=" + READ + "=" + registry + "@1",
                        "--rpc=" + WRITTEN + "=" + written.url(),
                        "--relay-allow=" + WRITTEN + "=" + CALLED,
                        "--allow-private-targets",
                        "LINTEL_RELAY_EXPIRY=36500d")
                .ready();
    }
}
