package dev.lintel.tests.conformance;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.evm.Header;
import dev.lintel.tests.rig.Rig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The folders of public test data for the EVM. */
final class PublicData {
    private PublicData() {}

    /** Skips the test if it is missing. */
    static Path folder(String name) {
        Path folder = Rig.ROOT
                .resolve(System.getProperty("lintel.test.evm", "../shared/evm-tests"))
                .resolve(name)
                .normalize();
        if (!Files.isDirectory(folder)) {
            System.out.println(
                    "SKIPPED: a test of public data, because " + folder + " is missing. See docs/testing.md.");
        }
        assumeTrue(Files.isDirectory(folder));
        return folder;
    }

    static List<Path> files(String name) {
        Path folder = folder(name);
        return Rig.unchecked(() -> {
            try (Stream<Path> files = Files.list(folder)) {
                return files.sorted().toList();
            }
        });
    }

    static Header headerOf(JsonNode block) {
        return Header.of(block.propertyStream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, member -> member.getValue().asText())));
    }
}
