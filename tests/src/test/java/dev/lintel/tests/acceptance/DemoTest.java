package dev.lintel.tests.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Browser;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.Rig;
import dev.lintel.tests.rig.Schemas;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
    void thePrintedCommandPaysARoyaltyAndShowsItsNotice() {
        try (Child demo = start();
                Child command = new Child(
                        "royalty",
                        List.of(
                                "sh",
                                "-c",
                                demo.output()
                                        .lines()
                                        .filter(line -> line.contains("royalty.js"))
                                        .findFirst()
                                        .orElseThrow()),
                        Map.of())) {
            assertThat(command.exitCode()).as(command.errors()).isZero();
            JsonNode notice =
                    Rig.json(command.output().substring(command.output().indexOf('{')));
            assertThat(command.output())
                    .contains("Paid " + notice.at("/data/amount").asText() + " wei");
            assertThat(Schemas.faultsOf(notice)).isEmpty();
        }
    }

    @Test
    void aSignalStopsEverythingAndLeavesNothingBehind() {
        try (Child demo = start()) {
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

    private static Child start() {
        Child demo = Lintel.command(
                Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + Rig.folder("demo")),
                List.of("demo", "--port", "" + Ports.free()));
        demo.awaitOutput("Ctrl-C stops everything");
        return demo;
    }
}
