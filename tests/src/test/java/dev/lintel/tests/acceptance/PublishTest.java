package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Esp;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Wallet;
import dev.lintel.tests.rig.WttpSite;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

@Alongside
class PublishTest {
    /** Ethereum's own order of size for a block, and few old states, since anvil copies each. */
    private static final Anvil CHAIN = new Anvil(31337, Ports.free(), 45_000_000, 2);

    private static final Esp ESP = Esp.deploy(CHAIN);
    private static final LintelClient CLIENT =
            LintelClient.builder().rpc(31337, CHAIN.url()).build();

    private final Wallet owner = Wallet.on(CHAIN);
    private final WttpSite site = WttpSite.deploy(ESP, owner.address());
    private final Path dir = Rig.folder("site");

    @AfterAll
    static void stop() {
        CLIENT.close();
        CHAIN.close();
    }

    @Test
    void aFolderGoesUpWholeInOrderAndOnlyItsChangesGoAgain() throws IOException {
        Bytes big = Rig.noise(20, 5 * 16_384);
        Map<String, Bytes> files = Map.of(
                "index.html", Bytes.utf8("\uFEFF<p>é\r\n"),
                "app.js", Bytes.utf8("run()"),
                "empty.txt", Bytes.EMPTY,
                "mes photos/été 100%?.png", big,
                "latin.txt", Bytes.fromHex("0xe9e8"),
                ".well-known/a", Bytes.utf8("known"));
        files.forEach(this::write);
        write(".env", Bytes.utf8("SECRET"));
        write(".git/config", Bytes.utf8("SECRET"));
        Files.createSymbolicLink(dir.resolve("innocent"), dir.resolve(".env"));
        Files.createSymbolicLink(dir.resolve("outside"), Rig.ROOT.resolve("LICENSE"));

        assertThat(publish("--dry-run")).contains("5 changes in 9 transactions will cost about 0.", "Nothing was sent");
        assertThat(owner.nonce()).isZero();

        String output = publish("--include", ".well-known");
        assertThat(output)
                .containsSubsequence(
                        "skip     '/.env'",
                        "skip     '/.git'",
                        "skip     '/innocent'",
                        "skip     '/outside'",
                        ".png'",
                        "'/app.js'",
                        "'/index.html'",
                        "100%  10 of 10");
        files.forEach((name, bytes) -> assertThat(read(name)).as(name).isEqualTo(bytes));
        assertThat(Stream.of(".env", ".git/config", "innocent", "outside").map(this::status))
                .containsOnly(404);
        assertThat(Stream.of("/index.html", "/latin.txt")
                        .map(path -> CLIENT.get(site.url() + path).headers().joined("Content-Type")))
                .containsExactly("text/html; charset=utf-8", "text/plain");

        assertThat(publish()).contains("Nothing to do");
        assertThat(owner.nonce()).isEqualTo(10);

        Bytes edited = Bytes.concat(List.of(big.slice(0, 40_000), Bytes.utf8("!"), big.from(40_001)));
        write("mes photos/été 100%?.png", edited);
        Files.delete(dir.resolve("app.js"));
        publish("--delete");
        assertThat(read("mes photos/été 100%?.png")).isEqualTo(edited);
        assertThat(List.of(status("app.js"), status(".well-known/a"))).containsExactly(404, 200);
        assertThat(owner.nonce()).isEqualTo(12);
    }

    @Test
    void aRunThatIsKilledIsResumedAndNoChunkIsSentTwice() {
        int size = Integer.getInteger("lintel.test.publish-mib", 1) << 20;
        Bytes body = Rig.noise(21, size);
        write("film.bin", body);
        try (Child first = start(Map.of("LINTEL_PRIVATE_KEY", owner.key()))) {
            first.awaitOutput("10%");
        }
        assertThat(owner.nonce()).isLessThan(size / 16_384);

        publish();

        assertThat(read("film.bin")).isEqualTo(body);
        assertThat(owner.nonce()).isEqualTo(size / 16_384);
    }

    @Test
    void aKeystoreSignsACompressedFolderUnderAPathAndLeavesTheRestAlone() throws IOException {
        WttpSite shared = WttpSite.deploy(ESP)
                .grant(WttpSite.ADMIN, owner.address())
                .put("/elsewhere", "kept")
                .put("/docs/same.txt", "7470 7508 6964 0000", List.of(Bytes.utf8("cut "), Bytes.utf8("otherwise")))
                .define("/docs/moved", new WttpSite.Rules().redirect(301, "/docs/"));
        Bytes text = Bytes.utf8("again and ".repeat(9000));
        write("long.txt", text);
        write("same.txt", Bytes.utf8("cut otherwise"));
        Path keystore = Files.writeString(
                dir.resolve("key.json"),
                Child.node("keystore.js", List.of(owner.key(), "pass word")).toString());
        List<String> arguments = List.of(
                "publish",
                dir.toString(),
                shared.url() + "/docs",
                "--rpc=31337=" + CHAIN.url(),
                "--keystore",
                keystore.toString(),
                "--compress",
                "--delete");

        Lintel.command(Map.of("LINTEL_KEYSTORE_PASSWORD", "wrong"), arguments).assertExplains(2, "invalid password");
        Child run = Lintel.command(Map.of("LINTEL_KEYSTORE_PASSWORD", "pass word"), arguments);

        assertThat(run.exitCode()).as(run::errors).isZero();
        assertThat(owner.nonce()).isEqualTo(1);
        assertThat(CLIENT.get(shared.url() + "/docs/long.txt").text()).isEqualTo(text.text());
        assertThat(Stream.of("/elsewhere", "/docs/moved", "/docs/key.json")
                        .map(path -> CLIENT.get(shared.url() + path).status()))
                .containsExactly(200, 301, 404);
    }

    @Test
    void whatWouldFailIsExplainedBeforeAnythingIsSent() {
        Map<String, String> key = Map.of("LINTEL_PRIVATE_KEY", owner.key());
        start(key).assertExplains(2, "has no file to publish");
        write("a.txt", Bytes.utf8("refused"));
        start(Map.of()).assertExplains(2, "Give --keystore FILE, or set LINTEL_PRIVATE_KEY");
        start(Map.of("LINTEL_PRIVATE_KEY", Wallet.on(CHAIN).key()))
                .assertExplains(1, "needs the role DEFAULT_ADMIN_ROLE");
        Child misplaced = start(Map.of(), owner.key());
        misplaced.assertExplains(2, "looks like a private key");
        assertThat(misplaced.errors()).doesNotContain(owner.key().substring(2));
        CHAIN.rpc("anvil_setBalance", owner.address(), "0x1");
        start(key).assertExplains(1, "so nothing was sent");
    }

    private Child start(Map<String, String> environment, String... options) {
        return Lintel.command(
                environment,
                Stream.concat(
                                Stream.of("publish", dir.toString(), site.url(), "--rpc=31337=" + CHAIN.url()),
                                Stream.of(options))
                        .toList());
    }

    private String publish(String... options) {
        Child run = start(Map.of("LINTEL_PRIVATE_KEY", owner.key(), "LC_ALL", "C"), options);
        assertThat(run.exitCode(Rig.PATIENCE.multipliedBy(4))).as(run::errors).isZero();
        return run.output();
    }

    /** By way of a URI, so that the name is UTF-8 whatever the tests' locale is. */
    private void write(String name, Bytes bytes) {
        Path file = Path.of(URI.create(dir.toUri() + escaped(name)));
        Rig.unchecked(
                () -> Files.write(Files.createDirectories(file.getParent()).resolve(file), bytes.toArray()));
    }

    private Bytes read(String name) {
        return Bytes.wrap(Rig.unchecked(
                () -> CLIENT.get(site.url() + "/" + escaped(name)).body().readAllBytes()));
    }

    private int status(String name) {
        return CLIENT.get(site.url() + "/" + escaped(name)).status();
    }

    private static String escaped(String name) {
        return Percent.encode(name).replace("%2F", "/");
    }
}
