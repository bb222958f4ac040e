package dev.lintel.tests.rig;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.write.Author;
import dev.lintel.standalone.embedded.Ports;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** geth in developer mode, on loopback and with no peers. Like any full node, it keeps the state of its last 128 blocks. */
public final class Geth extends DevChain {
    public static final int STATES_KEPT = 128;

    /** The well-known key of {@link #OWNER}, which geth funds because it is the first in its keystore. */
    private static final String KEY = "ac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";

    private final Child process;

    public Geth() {
        super(1337, Ports.free(), Author.DEFAULT_GAS_CAP);
        String geth = assumeInstalled().toString();
        Path data = Rig.folder("geth-data");
        String password = Rig.unchecked(() -> Files.writeString(data.resolve("password"), "\n"))
                .toString();
        String key =
                Rig.unchecked(() -> Files.writeString(data.resolve("key"), KEY)).toString();
        Child.run(geth, "account", "import", "--lightkdf", "--datadir", data.toString(), "--password", password, key);
        String options = "--dev --dev.gaslimit 45000000 --nodiscover --maxpeers 0 --nat none --ipcdisable --cache 64"
                + " --http --http.addr 127.0.0.1 --http.port %d --ws --ws.addr 127.0.0.1 --ws.port %<d".formatted(port);
        process = new Child(
                "geth",
                Stream.concat(
                                Stream.of(geth, "--datadir", data.toString(), "--password", password),
                                Stream.of(options.split(" ")))
                        .toList(),
                Map.of());
        Rig.eventually().ignoreExceptions().until(() -> head() == 0);
    }

    /** Skips the tests of a class if there is no geth. */
    public static Path assumeInstalled() {
        return Programs.require("the tests on geth", "GETH", "geth");
    }

    @Override
    public void mine(int blocks) {
        IntStream.range(0, blocks).forEach(i -> fund(OWNER, BigInteger.ZERO));
    }

    @Override
    public void fund(Address account, BigInteger wei) {
        send(new Tx(OWNER, account, Bytes.EMPTY, wei));
    }

    @Override
    public void close() {
        process.close();
    }
}
