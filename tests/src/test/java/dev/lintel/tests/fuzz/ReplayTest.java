package dev.lintel.tests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.lintel.tests.rig.Alongside;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Alongside
class ReplayTest {
    @ParameterizedTest
    @MethodSource("dev.lintel.tests.fuzz.Target#all")
    void everyInputGivesAResultOrARefusal(Target target) throws Exception {
        assertThat(target.inputs()).as("the inputs of %s", target.name()).isNotEmpty();
        for (Path input : target.inputs()) {
            assertThatCode(() -> target.entry().invoke(Files.readAllBytes(input)))
                    .as("%s/%s", target.name(), input.getFileName())
                    .doesNotThrowAnyException();
        }
    }
}
