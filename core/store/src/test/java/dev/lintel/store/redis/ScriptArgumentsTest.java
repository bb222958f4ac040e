package dev.lintel.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScriptArgumentsTest {
    @Test
    void everyScriptNamesItsKeysAndArgumentsInItsFirstLinesAndUsesThoseNames() throws IOException, URISyntaxException {
        List<Path> scripts;
        try (Stream<Path> files =
                Files.walk(Path.of(Script.class.getResource("prelude.lua").toURI())
                        .getParent()
                        .getParent())) {
            scripts = files.filter(file -> file.toString().endsWith(".lua")).toList();
        }

        assertThat(scripts).hasSizeGreaterThan(40);
        for (Path script : scripts) {
            assertThat(Files.readAllLines(script).stream()
                            .dropWhile(line ->
                                    line.startsWith("--") || line.matches("local [\\w, ]+ = (tail\\()?(KEYS|ARGV).*")))
                    .as(script.toString())
                    .noneMatch(line -> line.contains("KEYS[") || line.contains("ARGV"));
        }
    }
}
