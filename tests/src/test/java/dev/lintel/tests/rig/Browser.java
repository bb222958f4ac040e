package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs a story of {@code tests/js} in Chromium. */
public final class Browser {
    private Browser() {}

    /** Skips the test if there is no Chromium, and fails it if a page logs an error. */
    public static JsonNode run(String script, List<String> arguments) {
        JsonNode seen = Child.node(
                script,
                Stream.concat(Stream.of(require().toString()), arguments.stream())
                        .toList());
        assertThat(seen.get("errors")).isEmpty();
        return seen;
    }

    /** The title that each page gives itself. {@code expected} matches the errors that they may log. */
    public static List<String> titles(String expected, String... visits) {
        return run(
                        "browse-title.js",
                        Stream.concat(Stream.of(expected), Stream.of(visits)).toList())
                .get("titles")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    public static Path require() {
        return Programs.require("a test in a browser", "CHROMIUM", "chromium", "chromium-browser");
    }

    /** Where screenshots are left, to be looked at. */
    public static String screenshots() {
        return Rig.unchecked(() -> Files.createDirectories(Rig.ROOT.resolve("tests/target/screenshots")))
                .toString();
    }
}
