package dev.lintel.tests.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.runtime.Resources;
import dev.lintel.standalone.Main;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Hook;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Receiver;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The archive, unpacked in a folder with a space in its name, on a machine that has {@code java} and no other tool of the build. */
@Alongside
class ArchiveTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final Path PLACE = Rig.folder("my apps");
    private static final Path BIN = Rig.folder("bin");
    private static final Path LINTEL = BIN.resolve("lintel");
    private static final String RPC = "31337=" + CHAIN.url();

    @BeforeAll
    static void unpack() throws IOException {
        String version = Resources.text(Main.class, "version.txt").strip();
        Child.run(
                "tar",
                "-xzf",
                Rig.ROOT
                        .resolve("deploy/standalone/target/lintel-" + version + ".tar.gz")
                        .toString(),
                "-C",
                PLACE.toString());
        assertThat(PLACE.toFile().list()).containsExactly("lintel-" + version);
        Files.createSymbolicLink(LINTEL, PLACE.resolve("lintel-" + version + "/bin/lintel"));
        Files.createSymbolicLink(BIN.resolve("java"), Child.JAVA);
        for (String tool : List.of("dirname", "readlink")) {
            Files.createSymbolicLink(
                    BIN.resolve(tool),
                    Path.of(Child.run("sh", "-c", "command -v " + tool).strip()));
        }
    }

    @AfterAll
    static void stop() {
        CHAIN.close();
    }

    @Test
    void itPublishesAndGets() throws IOException {
        Wallet owner = Wallet.on(CHAIN);
        WttpSite site = WttpSite.deploy(ESP, owner.address());
        Path folder = Files.writeString(Rig.folder("site").resolve("index.html"), "from the archive")
                .getParent();
        try (Child publish = run(owner.key(), "publish", folder.toString(), site.url(), "--rpc", RPC)) {
            assertThat(publish.exitCode()).as(publish::errors).isZero();
        }
        try (Child get = run("", "get", site.url(), "--rpc", RPC);
                Child demo = run("", "demo", "--port", "" + Ports.free())) {
            assertThat(List.of(get.exitCode(), get.output())).containsExactly(0, "from the archive");
            demo.assertExplains(1, "from a checkout");
        }
    }

    /** Follows {@code docs/operating.md}. All that happened after the backup is read from the chain again. */
    @Test
    void itServesAndABackupTakenMeanwhileRestoresWhatMustLast() throws IOException {
        Pages pages = Pages.deploy(CHAIN).set("/", "old", Pages.EVENTS);
        Address publisher = CHAIN.account(1);
        Bytes data = Bytes.utf8("backed up");
        ESP.register(data, publisher);
        Path backup = Rig.folder("backup");
        List<Path> kept = List.of(Path.of("api-token"), Path.of("redis/appendonly.aof"));
        try (Receiver receiver = new Receiver();
                Lintel lintel = new Lintel(
                                LINTEL,
                                "--rpc",
                                RPC,
                                "--esp",
                                "31337=" + ESP.registry(),
                                "--allow-private-targets",
                                "PATH=" + BIN,
                                "JAVA_HOME=")
                        .ready()
                        .level(CHAIN)) {
            Rig.eventually()
                    .until(() -> lintel.api(ESP.ledgerOf(publisher))
                            .json()
                            .at("/history/complete")
                            .asBoolean());
            Hook hook = Hook.create(lintel, receiver.url("/"), "'types':['royalty.paid']");
            String before = ESP.pay(data);
            hook.awaitDeliveries("delivered");
            lintel.awaitHit(pages.site(), "/", "old");
            String token = lintel.authorization();

            copy(kept, lintel.dataDir, backup);
            lintel.process().close();
            Child.run("rm", "-r", lintel.dataDir.toString());
            pages.set("/", "new", Pages.EVENTS).clear("/");
            String after = ESP.pay(data);
            copy(kept, backup, lintel.dataDir);

            assertThat(lintel.start()
                            .ready()
                            .level(CHAIN)
                            .get(pages.site(), "/")
                            .text())
                    .isEqualTo("new");
            assertThat(lintel.authorization()).isEqualTo(token);
            hook.awaitDeliveries("delivered", "delivered");
            assertThat(receiver.at("/"))
                    .allMatch(request -> request.isSignedWith(hook.secret()))
                    .extracting(request -> request.data("transactionHash"))
                    .containsExactly(before, after);
            assertThat(lintel.api(ESP.ledgerOf(publisher)).json().get("earned").asText())
                    .isEqualTo(ESP.balance(publisher).toString());
        }
    }

    private static Child run(String key, String... arguments) {
        return new Child(
                "lintel",
                Stream.concat(Stream.of(LINTEL.toString()), Stream.of(arguments))
                        .toList(),
                Map.of("PATH", BIN.toString(), "JAVA_HOME", "", "LINTEL_PRIVATE_KEY", key));
    }

    private static void copy(List<Path> files, Path from, Path to) throws IOException {
        for (Path file : files) {
            Files.createDirectories(to.resolve(file).getParent());
            Files.copy(from.resolve(file), to.resolve(file));
        }
    }
}
