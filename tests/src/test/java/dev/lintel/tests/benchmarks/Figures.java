package dev.lintel.tests.benchmarks;

import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import java.util.ArrayList;
import java.util.List;

/** Gathers a benchmark's rows, and prints them as a Markdown table. */
final class Figures {
    private final List<String> rows =
            new ArrayList<>(List.of("| Work | Lintel | Compared with | Result |", "|---|---|---|---|"));

    void add(String work, Object ours, Object theirs, Object result) {
        rows.add("| %s | %s | %s | %s |"
                .formatted(work, ours, theirs, result instanceof Double ratio ? "%.2f".formatted(ratio) : result));
    }

    void print() {
        System.out.println("\n" + String.join("\n", rows) + "\n");
    }

    static double millisOf(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e6;
    }

    static double percentile(List<Double> samples, int percent) {
        return samples.stream().sorted().toList().get((samples.size() * percent - 1) / 100);
    }

    static long residentMebibytes(Lintel gateway) {
        return Long.parseLong(Child.run(
                                "ps",
                                "-o",
                                "rss=",
                                "-p",
                                "" + gateway.process().handle().pid())
                        .strip())
                / 1024;
    }
}
