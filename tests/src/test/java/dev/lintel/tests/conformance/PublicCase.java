package dev.lintel.tests.conformance;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** One case of web3-protocol/web3protocol-tests. The files are not part of this project. */
record PublicCase(String type, String name, JsonNode data) {
    private static final Path SUITE = Rig.ROOT
            .resolve(System.getProperty("lintel.test.suite", "../shared/web3protocol-tests"))
            .normalize();

    /** Those that apply to ERC-6860. Skips the test if the files are absent. */
    static List<PublicCase> all() throws IOException {
        if (!Files.isDirectory(SUITE)) {
            System.out.println("SKIPPED: the public web3:// suite (185 cases), because " + SUITE
                    + " is missing. See docs/testing.md.");
        }
        assumeTrue(Files.isDirectory(SUITE), "the public suite is not at " + SUITE);
        try (Stream<Path> files = Files.list(SUITE)) {
            List<PublicCase> cases = files.filter(file -> file.toString().endsWith(".toml"))
                    .sorted()
                    .flatMap(PublicCase::casesOf)
                    .toList();
            assertThat(cases).hasSize(185);
            return cases;
        }
    }

    static String typeList(JsonNode types) {
        return types.valueStream()
                .map(type -> type.get("type")
                        .asText()
                        .replace("tuple", type.has("components") ? typeList(type.get("components")) : ""))
                .collect(joining(",", "(", ")"));
    }

    private static Stream<PublicCase> casesOf(Path file) {
        JsonNode suite = Rig.unchecked(() -> new TomlMapper().readTree(file.toFile()));
        return suite.get("groups")
                .propertyStream()
                .filter(group -> !group.getValue().get("standards").toString().equals("[\"ERC-4804\"]"))
                .flatMap(group -> group.getValue()
                        .get("tests")
                        .valueStream()
                        .map(test -> new PublicCase(
                                suite.get("type").asText(),
                                group.getKey() + ": " + test.get("name").asText(),
                                test)));
    }
}
