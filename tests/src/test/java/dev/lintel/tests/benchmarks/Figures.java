package dev.lintel.tests.benchmarks;

import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

    Wrk compare(String work, String rival, Supplier<Wrk> ours, Supplier<Wrk> theirs) {
        List<Wrk> both = medians(ours, theirs, Comparator.comparingDouble(Wrk::rate));
        add(
                work,
                both.get(0),
                rival + " " + both.get(1),
                both.get(0).rate() / both.get(1).rate());
        return both.get(0);
    }

    /** Three rounds, in which the two take turns. */
    static <T> List<T> medians(Supplier<T> ours, Supplier<T> theirs, Comparator<T> order) {
        List<List<T>> rounds = Stream.generate(() -> List.of(ours.get(), theirs.get()))
                .limit(3)
                .toList();
        return IntStream.range(0, 2)
                .mapToObj(side -> rounds.stream()
                        .map(round -> round.get(side))
                        .sorted(order)
                        .toList()
                        .get(1))
                .toList();
    }

    /** After each of three passes over ten times the memory tier. */
    static List<Long> residentOverPasses(Lintel gateway, String host) {
        try (Crowd crowd = new Crowd(16, gateway.port, host)) {
            return Stream.generate(() -> {
                        crowd.work(IntStream.range(0, 2560)
                                        .mapToObj(page -> "/zeros/262144/1/1?page=" + page)
                                        .iterator())
                                .allServed();
                        return residentMebibytes(gateway);
                    })
                    .limit(3)
                    .toList();
        }
    }
}
