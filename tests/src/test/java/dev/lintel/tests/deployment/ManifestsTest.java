package dev.lintel.tests.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Alongside
class ManifestsTest {
    /** Each file is also given with one mistake, which shows that its schema can refuse. */
    @ParameterizedTest
    @CsvSource({
        "Containerfile, EXPOSE 8080, EXPOSE eighty",
        "compose.yaml, stop_grace_period, stop_grace",
        "kubernetes/pipeline.yaml, 'replicas: 2', 'replicas: two'",
        "kubernetes/functions.yaml, 'containerPort: 8080', 'containerPort: http'"
    })
    void aFileFitsItsSchema(String name, String right, String wrong) throws IOException {
        Path file = Rig.ROOT.resolve("deploy").resolve(name);
        Path spoilt = Files.writeString(
                Rig.folder("manifest").resolve(file.getFileName()),
                Rig.read(file).replace(right, wrong));
        JsonNode faults = Child.node("validate-manifests.js", List.of(file.toString(), spoilt.toString()));
        assertThat(faults.get(0)).isEmpty();
        assertThat(faults.get(1)).isNotEmpty();
    }

    @Test
    void theLambdaTemplateLeadsWithAFunctionUrlAndEveryParameterMakesANewVersion() throws IOException {
        JsonNode template = new YAMLMapper()
                .readTree(Rig.ROOT.resolve("deploy/lambda/template.yaml").toFile());
        JsonNode function = template.at("/Resources/Functions/Properties");

        assertThat(template.get("Outputs").fieldNames()).toIterable().containsExactly("FunctionUrl", "Url");
        assertThat(function.has("FunctionUrlConfig")).isTrue();
        assertThat(function.get("VersionDescription")).isEqualTo(function.get("Description"));
        assertThat(function.get("Description").toString()).contains("${Settings.Stamp}");
        assertThat(template.get("Parameters").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(
                        template.at("/Resources/Settings").findValuesAsText("Ref"));
    }

    @Test
    void theyNameOnlySettingsAndMetricsThatExist() {
        assertThat(Rig.read(Rig.ROOT.resolve("docs/settings.md")))
                .contains(wordsOf("(?<=LINTEL_)[A-Z_]+", "Containerfile", "compose.yaml", "lambda/template.yaml")
                        .map(name -> "| `" + name.toLowerCase(Locale.ROOT).replace('_', '-') + "` |")
                        .toList());
        assertThat(Rig.read(Rig.ROOT.resolve("docs/operating.md")))
                .contains(wordsOf("lintel_[a-z_]+", "alerts.yaml")
                        .map(name -> "`" + name.replaceFirst("_count$", "") + "`")
                        .toList());
    }

    private static Stream<String> wordsOf(String pattern, String... files) {
        return Stream.of(files)
                .flatMap(file -> Pattern.compile(pattern)
                        .matcher(Rig.read(Rig.ROOT.resolve("deploy").resolve(file)))
                        .results())
                .map(MatchResult::group);
    }
}
