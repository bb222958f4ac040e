package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Schemas;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The README's first command, from start to Ctrl-C. */
class DemoTest {
    @Test
    void aBrowserOpensTheSiteSeesItCachedAndThenSeesItChange() {
        Browser.require();
        try (Child demo = start()) {
            List<String> lines = demo.output().lines().map(String::strip).toList();
            List<String> arguments = new ArrayList<>(List.of(
                    lines.stream()
                            .filter(line -> line.startsWith("node "))
                            .findFirst()
                            .orElseThrow(),
                    Browser.screenshots()));
            lines.stream().filter(line -> line.startsWith("http://")).forEach(arguments::add);

            JsonNode seen = Browser.run("browse-demo.js", arguments);

            assertThat(seen.at("/first/cache").asText()).isEqualTo("lintel; fwd=uri-miss");
            assertThat(seen.at("/second/cache").asText()).isEqualTo("lintel; hit");
            assertThat(seen.at("/second/headline").asText()).isEqualTo("This page lives on a blockchain");
            assertThat(seen.at("/edited/headline").asText()).isEqualTo("Hello from a new block");
            assertThat(Stream.of("imageDrawn", "layout", "lastPrime", "statuses")
                            .map(name -> seen.get(name).toString()))
                    .containsExactly("true", "\"grid\"", "\"104729\"", "[200,200,200,200]");
            assertThat(seen.get("sample").asText()).isEqualTo("This page is a WTTP site");
            assertThat(seen.get("located").asText()).matches("[0-9]+ bytes at 0x[0-9a-f]{64}");
        }
    }

    @Test
    void thePrintedCommandsPayARoyaltyAndHaveAWriteSponsored() {
        try (Child demo = start()) {
            String paid = paste(demo, "royalty.js");
            JsonNode notice = Rig.json(paid.substring(paid.indexOf('{')));
            assertThat(paid).contains("Paid " + notice.at("/data/amount").asText() + " wei");
            assertThat(Schemas.faultsOf(notice)).isEmpty();

            assertThat(paste(demo, "--via")).contains("sponsor pays the gas", "Release 2 is live");
            URI url = URI.create(demo.output()
                    .lines()
                    .map(String::strip)
                    .filter(line -> line.startsWith("http://"))
                    .findFirst()
                    .orElseThrow());
            assertThat(Rig.join(Reply.send(url.getPort(), "GET", url.getHost(), "/", null))
                            .text())
                    .contains("A sponsor paid for this page");
        }
    }

    @Test
    void aFolderIsPublishedAsItChangesAndASignalLeavesNothingBehind() throws IOException {
        Path site = Rig.folder("site");
        Files.writeString(site.resolve("index.html"), "one");
        try (Child demo = start("--site", site.toString())) {
            URI url = URI.create(demo.output()
                    .lines()
                    .map(String::strip)
                    .filter(line -> line.startsWith("http://"))
                    .reduce("", (earlier, later) -> later));
            Callable<String> page = () -> Rig.join(Reply.send(url.getPort(), "GET", url.getHost(), "/", null))
                    .text();
            assertThat(Rig.unchecked(page)).isEqualTo("one");
            Files.writeString(site.resolve("_redirects"), "/a");
            demo.awaitOutput("The last release stays live");
            Files.delete(site.resolve("_redirects"));
            Files.writeString(site.resolve("index.html"), "two");
            Rig.eventually().until(page, "two"::equals);

            List<ProcessHandle> children = demo.handle().descendants().toList();
            Path dataDir = Path.of(demo.output()
                            .lines()
                            .filter(line -> line.contains("token is in "))
                            .findFirst()
                            .orElseThrow()
                            .replaceFirst(".* is in ", ""))
                    .getParent();

            demo.handle().destroy();

            assertThat(demo.exitCode()).isEqualTo(143);
            assertThat(children).hasSize(3);
            Rig.eventually()
                    .until(() -> children.stream()
                            .allMatch(child -> child.info().command().isEmpty()));
            assertThat(dataDir).doesNotExist();
            assertThat(demo.output() + demo.errors()).doesNotContain("WARN", "ERROR", "Exception");
        }
    }

    private static String paste(Child demo, String word) {
        return Child.run(
                "sh",
                "-c",
                demo.output()
                        .lines()
                        .filter(line -> line.contains(word))
                        .findFirst()
                        .orElseThrow());
    }

    private static Child start(String... options) {
        Child demo = Lintel.command(
                Map.of("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + Rig.folder("demo")),
                Stream.concat(Stream.of("demo", "--port", "" + Ports.free()), Stream.of(options))
                        .toList());
        demo.awaitOutput("Ctrl-C stops everything");
        return demo;
    }
}
