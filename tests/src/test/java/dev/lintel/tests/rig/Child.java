package dev.lintel.tests.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lintel.protocols.chain.Bytes;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process that a test started, with its output in files. */
public final class Child implements AutoCloseable {
    public static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

    private final Process process;
    private final Path out;
    private final Path err;

    public Child(String name, List<String> command, Map<String, String> environment) {
        Path folder = Rig.folder(name);
        out = folder.resolve("stdout");
        err = folder.resolve("stderr");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().keySet().removeIf(variable -> variable.startsWith("LINTEL_"));
        builder.environment().put("XDG_STATE_HOME", folder.toString());
        builder.environment().putAll(environment);
        process = Rig.unchecked(builder::start);
    }

    /** Runs a script of {@code tests/js} to its end, and gives the JSON that it printed. */
    public static JsonNode node(String script, List<String> arguments) {
        List<String> command = Stream.concat(
                        Stream.of(
                                "node",
                                Rig.ROOT.resolve("tests/js").resolve(script).toString()),
                        arguments.stream())
                .toList();
        try (Child node = new Child("node", command, Map.of())) {
            assertThat(node.exitCode()).as(node::errors).isZero();
            return Rig.json(node.output());
        }
    }

    /** The command for a JVM with the tests' class path. */
    public static List<String> java(String... arguments) {
        return bareJava(Stream.concat(Stream.of("-cp", System.getProperty("java.class.path")), Stream.of(arguments))
                .toArray(String[]::new));
    }

    public static List<String> bareJava(String... arguments) {
        return Stream.concat(Stream.of(JAVA.toString(), "-Xmx512m", "-XX:TieredStopAtLevel=1"), Stream.of(arguments))
                .toList();
    }

    /** Runs a command that must succeed, and gives its output. */
    public static String run(String... command) {
        try (Child child = new Child("tool", List.of(command), Map.of())) {
            assertThat(child.exitCode())
                    .as(() -> child.output() + child.errors())
                    .isZero();
            return child.output();
        }
    }

    public static void signal(String name, long pid) {
        assertThat(Rig.unchecked(() -> new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid)
                        .start()
                        .waitFor()))
                .isZero();
    }

    public String output() {
        return Rig.read(out);
    }

    public Bytes outputBytes() {
        return Bytes.wrap(Rig.unchecked(() -> Files.readAllBytes(out)));
    }

    public String errors() {
        return Rig.read(err);
    }

    public Path folder() {
        return out.getParent();
    }

    public ProcessHandle handle() {
        return process.toHandle();
    }

    public int exitCode() {
        return exitCode(Rig.PATIENCE);
    }

    public int exitCode(Duration patience) {
        assertThat(Rig.unchecked(() -> process.waitFor(patience.toSeconds(), TimeUnit.SECONDS)))
                .as("the process ends")
                .isTrue();
        return process.exitValue();
    }

    /** That the command ends with one line of explanation, which shows no provider's key. */
    public void assertExplains(int exitCode, String sentence) {
        assertThat(exitCode()).as(this::errors).isEqualTo(exitCode);
        assertThat(errors())
                .startsWith("lintel: ")
                .contains(sentence)
                .hasLineCount(1)
                .doesNotContain(Stage.KEY, "Exception");
    }

    public void awaitOutput(String text) {
        await(() -> output().contains(text));
    }

    public void await(Callable<Boolean> condition) {
        Rig.eventually()
                .failFast("it ended, and its output is in " + folder(), () -> !process.isAlive())
                .until(condition);
    }

    /** kill -9 of this process alone. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** kill -9 of this process and all that it started. */
    @Override
    public void close() {
        List<ProcessHandle> descendants = process.descendants().toList();
        kill();
        descendants.forEach(ProcessHandle::destroyForcibly);
    }
}
