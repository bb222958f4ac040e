package dev.lintel.tests.guides;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lintel.tests.rig.Rig;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.awaitility.core.ConditionTimeoutException;

/** A shell at the top of the checkout. Variables and background jobs last from one step to the next. */
final class Terminal implements AutoCloseable {
    private final Path folder = Rig.folder("terminal");
    private final Path screen = folder.resolve("output");
    private final Process shell;
    private int steps;
    private int charactersRead;

    Terminal(Map<String, String> environment) {
        ProcessBuilder builder = new ProcessBuilder("bash")
                .directory(Rig.ROOT.toFile())
                .redirectErrorStream(true)
                .redirectOutput(screen.toFile());
        builder.environment().keySet().removeIf(variable -> variable.startsWith("LINTEL_"));
        builder.environment().putAll(environment);
        builder.environment().put("XDG_STATE_HOME", folder.toString());
        builder.environment().put("TMPDIR", folder.toString());
        builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + folder);
        builder.environment().merge("no_proxy", "localhost,127.0.0.1", (theirs, ours) -> theirs + "," + ours);
        shell = Rig.unchecked(builder::start);
    }

    /** Runs commands to their end. What they leave in the background may print its part later. */
    void run(Step step) {
        Path ended = type(step.commands());
        Rig.eventually().alias(step.commands()).until(() -> Files.exists(ended));
        read(step);
    }

    /** Starts commands that go on running, and gives the values that their output names. */
    Map<String, String> start(Step step) {
        type(step.commands());
        return read(step);
    }

    /** A command that fails prints a line that no guide shows. */
    private Path type(String commands) {
        steps++;
        Path script = folder.resolve("step-" + steps);
        Path ended = folder.resolve("ended-" + steps);
        return Rig.unchecked(() -> {
            Files.writeString(script, "set -o pipefail; trap 'echo \"Failed with status $?\"' ERR\n" + commands);
            shell.getOutputStream().write((". '" + script + "' < /dev/null; : > '" + ended + "'\n").getBytes(UTF_8));
            shell.getOutputStream().flush();
            return ended;
        });
    }

    private Map<String, String> read(Step step) {
        ShownOutput shown = new ShownOutput(step.shown());
        AtomicReference<String> printed = new AtomicReference<>("");
        try {
            Rig.eventually().until(() -> {
                boolean noMoreToCome = isIdle();
                printed.set(unread());
                return noMoreToCome || shown.match(printed.get()).isPresent();
            });
        } catch (ConditionTimeoutException late) {
            throw new AssertionError(difference(step, printed.get()), late);
        }
        charactersRead += printed.get().length();
        return shown.match(printed.get()).orElseThrow(() -> new AssertionError(difference(step, printed.get())));
    }

    private static String difference(Step step, String printed) {
        return step.commands() + "\nprinted\n\n" + printed + "\nbut the guide shows\n\n" + step.shown();
    }

    private boolean isIdle() {
        return Files.exists(folder.resolve("ended-" + steps))
                && shell.descendants().findAny().isEmpty();
    }

    private String unread() {
        return Rig.read(screen).substring(charactersRead);
    }

    /** Waits until no background job is left, and gives what has been printed since the last step. */
    String awaitIdle() {
        Rig.eventually().alias("the guide stops what it started").until(this::isIdle);
        return unread();
    }

    @Override
    public void close() {
        List<ProcessHandle> started = shell.descendants().toList();
        shell.destroyForcibly().onExit().join();
        started.forEach(ProcessHandle::destroyForcibly);
    }
}
