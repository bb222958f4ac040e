package dev.lintel.tests.fuzz;

import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;

/** What Jazzer calls. It passes each input on to the target that its argument names. */
public final class LongRun {
    private static MethodHandle entry;

    private LongRun() {}

    /** Runs the committed inputs before any clock does, or loading and instrumenting classes would count as a time-out. */
    public static void fuzzerInitialize(String[] arguments) throws Throwable {
        Target target = Target.all().stream()
                .filter(it -> it.name().equals(arguments[0]))
                .findFirst()
                .orElseThrow();
        entry = target.entry();
        for (Path input : target.inputs()) {
            fuzzerTestOneInput(Files.readAllBytes(input));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws Throwable {
        entry.invokeExact(input);
    }
}
