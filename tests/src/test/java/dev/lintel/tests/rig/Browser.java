package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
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

    public static Path require() {
        Stream<Path> onPath = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of("chromium", "chromium-browser").map(name -> Path.of(folder, name)));
        Optional<Path> chromium = Stream.concat(
                        Stream.ofNullable(System.getenv("CHROMIUM")).map(Path::of), onPath)
                .filter(Files::isExecutable)
                .findFirst();
        if (chromium.isEmpty()) {
            System.out.println(
                    "SKIPPED: a test in a browser, because Chromium is not on the PATH and CHROMIUM is not set.");
        }
        assumeTrue(chromium.isPresent(), "Chromium is not installed");
        return chromium.get();
    }

    /** Where screenshots are left, to be looked at. */
    public static String screenshots() {
        return Rig.unchecked(() -> Files.createDirectories(Rig.ROOT.resolve("tests/target/screenshots")))
                .toString();
    }
}
