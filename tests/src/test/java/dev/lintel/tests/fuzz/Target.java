package dev.lintel.tests.fuzz;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A line of {@code fuzz/targets.txt}: the name of a folder of inputs, and the class that takes them. */
record Target(String name, String className, Path folder) {
    static List<Target> all() throws IOException, URISyntaxException {
        Path list = Path.of(Target.class.getResource("/fuzz/targets.txt").toURI());
        return Files.readAllLines(list).stream()
                .map(line -> line.split(" +", 2))
                .map(words -> new Target(words[0], words[1], list.resolveSibling(words[0])))
                .toList();
    }

    MethodHandle entry() throws ReflectiveOperationException {
        return MethodHandles.publicLookup()
                .findStatic(
                        Class.forName(className),
                        "fuzzerTestOneInput",
                        MethodType.methodType(void.class, byte[].class));
    }

    List<Path> inputs() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }
}
