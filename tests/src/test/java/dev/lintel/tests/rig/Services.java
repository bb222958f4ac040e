package dev.lintel.tests.rig;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Two functions and two pipeline processes, as they are packaged, on {@link Backends}. */
public final class Services implements AutoCloseable {
    public final Backends backends = new Backends();
    public final Map<String, String> settings = new HashMap<>(backends.environment());
    public final List<Lintel> functions;
    public final List<Lintel> pipelines;

    /** Takes what {@link Lintel} takes, and makes each option a variable. Returns before they are ready. */
    public Services(String... given) {
        settings.put("LINTEL_API_TOKEN", "the-operators-token");
        settings.putAll(Lintel.variablesOf(Stream.of(given)));
        for (int i = 0; i < given.length; i++) {
            if (given[i].startsWith("--")) {
                boolean isSwitch =
                        i + 1 == given.length || given[i + 1].startsWith("--") || Lintel.isVariable(given[i + 1]);
                settings.merge(
                        "LINTEL_" + given[i].substring(2).replace('-', '_').toUpperCase(Locale.ROOT),
                        isSwitch ? "true" : given[i + 1],
                        (first, next) -> first + "," + next);
            }
        }
        pipelines = List.of(start("pipeline", settings), start("pipeline", settings));
        functions = List.of(start("functions", settings), start("functions", settings));
    }

    public static List<String> command(String part) {
        return Child.bareJava(
                "-jar",
                Rig.ROOT
                        .resolve("deploy/" + part + "/target/quarkus-app/quarkus-run.jar")
                        .toString());
    }

    public static Lintel start(String part, Map<String, String> settings) {
        return start(command(part), settings);
    }

    public static Lintel start(List<String> command, Map<String, String> settings) {
        return new Lintel(command, settings).start();
    }

    public Stream<Lintel> all() {
        return Stream.concat(pipelines.stream(), functions.stream());
    }

    @Override
    public void close() {
        all().forEach(Lintel::close);
        backends.close();
    }
}
