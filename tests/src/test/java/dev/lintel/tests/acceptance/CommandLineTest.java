package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.KEY;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.PROXY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandLineTest {
    private static final String RPC = "--rpc=31337=" + CHAIN.url();
    private static final Bytes BINARY = Bytes.fromHex("0x00ff0d0a80");
    private static final Pages PAGES = Pages.deploy(CHAIN)
            .set("/file", 200, Rig.gzip(BINARY.toArray()), "Content-Type: image/png", "Content-Encoding: gzip")
            .set("/broken", "start", "web3-next-chunk: /revert");
    private static final String SITE = "web3://" + PAGES.site();

    @TempDir
    Path dir;

    @Test
    void getPrintsTheExactBytes() {
        Child get = run("get", RPC, SITE + "/file");

        assertThat(List.of(get.exitCode(), get.outputBytes(), get.errors())).isEqualTo(List.of(0, BINARY, ""));
    }

    @Test
    void getCanIncludeHeadersAndTakesItsEndpointFromTheEnvironment() {
        Child get =
                Lintel.command(Map.of("LINTEL_RPC", "31337=" + CHAIN.url()), List.of("get", "-i", SITE + "/missing"));

        assertThat(get.exitCode()).isZero();
        assertThat(get.output())
                .startsWith("HTTP/1.1 404 Not Found\r\n")
                .contains("Web3-Chain-Id: 31337\r\n")
                .endsWith("\r\n\r\n");
    }

    @Test
    void getReplacesAFileOnlyWithAWholeBody() throws IOException {
        Path file = Files.writeString(dir.resolve("out"), "precious");

        assertThat(run("get", RPC, "-o", file.toString(), SITE + "/broken").exitCode())
                .isEqualTo(22);
        assertThat(file).hasContent("precious");
        assertThat(run("get", RPC, "-o", file.toString(), SITE + "/file").exitCode())
                .isZero();
        assertThat(file).hasBinaryContent(BINARY.toArray());
        assertThat(dir.toFile().list()).containsExactly("out");
    }

    @Test
    void getExplainsAFailureAndExitsAsCurlWould() {
        run("get", RPC, "web3:/oops").assertExplains(3, "is not a URL");
        run("get", RPC, "web3://" + PAGES.address() + ":5/").assertExplains(6, "Unsupported chain 5");
        run("get", "--rpc", "31337=http://127.0.0.1:" + Ports.free() + "/" + KEY, SITE)
                .assertExplains(7, "could not be connected to");
        run("get", RPC, "--fail", SITE + "/missing").assertExplains(22, "status 404");
        run("get", RPC, "-o", dir.resolve("no/such").toString(), SITE + "/file")
                .assertExplains(23, "no such file or directory");
    }

    @Test
    void aWrongOptionIsExplained() {
        run("serve", "--prot", "1").assertExplains(2, "Did you mean --port?");
        run("serve", "--port", "eighty").assertExplains(2, "'eighty' is not an int");
        run("serve", "--rpc", CHAIN.url() + "/" + KEY).assertExplains(2, "--rpc takes CHAIN=URL");
        run("sevre").assertExplains(2, "Did you mean serve?");
    }

    @Test
    void serveExplainsWhyItCannotStart() {
        String port = "--port=" + Ports.free();

        run("serve", RPC, "--port=" + LINTEL.port, "--data-dir=" + dir)
                .assertExplains(1, "Port " + LINTEL.port + " is already in use");
        run("serve", "--rpc=1=" + PROXY.url() + "/" + KEY, port, "--data-dir=" + dir)
                .assertExplains(1, "is on chain 31337, not chain 1");
        run("serve", RPC, port, "--data-dir=" + LINTEL.dataDir).assertExplains(1, "in use by another Lintel");
    }

    @Test
    void aDataDirectoryOfALaterFormatIsLeftAlone() throws IOException {
        Files.writeString(dir.resolve("format"), "2");

        run("serve", RPC, "--port=" + Ports.free(), "--data-dir=" + dir).assertExplains(1, "reads only format 1");
    }

    @Test
    void theLauncherWorksThroughALink() throws IOException {
        Child version = new Child(
                "link",
                List.of(
                        Files.createSymbolicLink(dir.resolve("lintel"), Rig.ROOT.resolve("lintel"))
                                .toString(),
                        "--version"),
                Map.of());

        assertThat(version.exitCode()).isZero();
        assertThat(version.output()).matches("lintel \\d+\\.\\d+\\.\\d+\\n");
    }

    private static Child run(String... arguments) {
        return Lintel.command(Map.of(), List.of(arguments));
    }
}
