package dev.lintel.tests.guides;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.standalone.embedded.Ports;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The guides, in the order of their index, each in a terminal of its own beside one demo. */
class GuidesTest {
    private static final Path GUIDES = Rig.ROOT.resolve("docs/guides");
    private static final String INDEX = "README.md";

    /** The ports that the guides name, and the free ones that take their places. */
    private static final Map<String, String> PORTS =
            Stream.of("8080", "8081", "9000", "9001").collect(toMap(port -> port, port -> "" + Ports.free()));

    private static final Pattern PORT = Pattern.compile("\\b(" + String.join("|", PORTS.keySet()) + ")\\b");

    private static Terminal demo;
    private static Step setUp;
    private static int devChainPort;

    @BeforeAll
    static void startTheDemoAsTheIndexSays() {
        List<Step> steps = stepsOf(INDEX);
        assertThat(steps).as("one step starts the demo, and one sets variables").hasSize(2);
        demo = new Terminal(Map.of("LINTEL_PORT", PORTS.get("8080")));
        Map<String, String> values = demo.start(steps.get(0));
        String filledIn = Pattern.compile("‹[^›]+›")
                .matcher(steps.get(1).commands())
                .replaceAll(name -> Matcher.quoteReplacement(values.get(name.group())));
        setUp = new Step(filledIn, steps.get(1).shown());
        devChainPort = URI.create(values.get("‹dev chain URL›")).getPort();
    }

    @AfterAll
    static void stopTheDemo() {
        if (demo != null) {
            demo.close();
        }
    }

    static List<String> guides() {
        return Pattern.compile("(?m)^\\d+\\. \\[.*]\\((.*)\\)$")
                .matcher(Rig.read(GUIDES.resolve(INDEX)))
                .results()
                .map(link -> link.group(1))
                .toList();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("guides")
    void printsWhatItShowsAndStopsWhatItStarts(String guide) {
        List<Step> steps = stepsOf(guide);
        assertThat(steps).anyMatch(step -> !step.shown().isEmpty());
        try (Terminal terminal = new Terminal(Map.of())) {
            terminal.run(setUp);
            for (Step step : steps) {
                awaitTheNewestBlock();
                terminal.run(step);
            }
            assertThat(terminal.awaitIdle()).isEmpty();
        }
    }

    @Test
    void theIndexListsEveryGuide() throws IOException {
        try (Stream<Path> files = Files.list(GUIDES)) {
            assertThat(files.map(file -> file.getFileName().toString()).filter(name -> !name.equals(INDEX)))
                    .containsExactlyInAnyOrderElementsOf(guides());
        }
    }

    private static List<Step> stepsOf(String page) {
        return Step.allIn(PORT.matcher(Rig.read(GUIDES.resolve(page))).replaceAll(port -> PORTS.get(port.group())));
    }

    /** A reader takes longer between two steps than a block takes to reach the gateway. */
    private static void awaitTheNewestBlock() {
        Buffer question = Buffer.buffer("""
                {"jsonrpc": "2.0", "id": 1, "method": "eth_getBlockByNumber", "params": ["latest", false]}""");
        JsonNode head = Rig.join(
                        Reply.send(devChainPort, "POST", "localhost", "/", question, "Content-Type: application/json"))
                .json()
                .requiredAt("/result/hash");
        int port = Integer.parseInt(PORTS.get("8080"));
        Rig.eventually()
                .until(() -> Rig.join(Reply.send(port, "GET", "localhost", "/q/health/ready", null))
                        .json()
                        .findPath("31337.head")
                        .equals(head));
    }
}
