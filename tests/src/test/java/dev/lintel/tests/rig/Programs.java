package dev.lintel.tests.rig;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the programs that some tests need and a machine may lack. */
final class Programs {
    private Programs() {}

    /** The one that a variable of the environment names, or the first of these on the path. Skips the test if there is none. */
    static Path require(String tests, String variable, String... names) {
        Stream<Path> onPath = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> Path.of(folder, name)));
        Optional<Path> found = Stream.concat(
                        Stream.ofNullable(System.getenv(variable)).map(Path::of), onPath)
                .filter(Files::isExecutable)
                .findFirst();
        if (found.isEmpty()) {
            System.out.printf("SKIPPED: %s, because %s is not on the PATH or in %s.%n", tests, names[0], variable);
        }
        assumeTrue(found.isPresent(), names[0] + " is not installed");
        return found.get();
    }
}
