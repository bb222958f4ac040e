package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.standalone.embedded.Ports;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Does what {@code deploy/Containerfile} says, in a folder and with this machine's Java. */
public final class Image {
    private static final String FILE =
            Rig.read(Rig.ROOT.resolve("deploy/Containerfile")).replace("\\\n", "");

    private final Path root = Rig.folder("image");

    /** {@code module} is the folder of a Maven module. */
    public Image(String module) {
        Path context = Rig.ROOT.resolve(module).resolve("target/quarkus-app");
        instructions("COPY")
                .map(words -> words.split(" "))
                .forEach(copy -> Child.run(
                        "cp",
                        "-R",
                        context.resolve(copy[0]).toString(),
                        root.resolve(copy[1]).toString()));
        try (Child run = new Child("image-run", command("RUN"), Map.of("LINTEL_PORT", "" + Ports.free()))) {
            assertThat(run.exitCode()).as(() -> run.output() + run.errors()).isZero();
        }
    }

    /** Returns before it is ready. It listens on loopback, where the image would listen everywhere. */
    public Lintel start(Map<String, String> settings) {
        Map<String, String> environment =
                new HashMap<>(Lintel.variablesOf(instructions("ENV").flatMap(line -> Stream.of(line.split(" ")))));
        environment.remove("LINTEL_HOST");
        environment.putAll(settings);
        return Services.start(command("ENTRYPOINT"), environment);
    }

    private List<String> command(String instruction) {
        return Stream.concat(
                        Stream.of(
                                "sh",
                                "-c",
                                "cd \"$0\" && PATH=$1:$PATH && shift && exec \"$@\"",
                                root.toString(),
                                Child.JAVA.getParent().toString()),
                        instructions(instruction)
                                .flatMap(words -> Rig.json(words).valueStream())
                                .map(JsonNode::asText))
                .toList();
    }

    private static Stream<String> instructions(String name) {
        return FILE.lines().filter(line -> line.startsWith(name + " ")).map(line -> line.substring(name.length() + 1));
    }
}
