package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LibraryTest {
    /** The example in {@code docs/library.md}, compiled and run as a program of its own. */
    @Test
    void theManualsExamplePrintsAPageAndThenExits() throws IOException {
        Pages pages =
                Pages.deploy(CHAIN).set("/", 200, Rig.gzip("from the chain".getBytes(UTF_8)), "Content-Encoding: gzip");
        String example = Rig.read(Rig.ROOT.resolve("docs/library.md"))
                .split("```(java)?", -1)[1]
                .replace("1, \"https://your-node.example/KEY\"", "31337, \"" + CHAIN.url() + "\"")
                .replace("terraformnavigator.eth", pages.site().toString());
        assertThat(example).contains(CHAIN.url());
        Path source = Files.writeString(
                Rig.folder("example").resolve("Example.java"),
                "import dev.lintel.protocols.client.*; import dev.lintel.protocols.failure.*;"
                        + "class Example { public static void main(String[] args) throws Exception {" + example + "}}");

        try (Child program = new Child("example", Child.java(source.toString()), Map.of())) {
            assertThat(program.exitCode()).as(program::errors).isZero();
            assertThat(program.output()).isEqualTo("200 at block " + CHAIN.head() + "\nfrom the chain");
        }
    }
}
