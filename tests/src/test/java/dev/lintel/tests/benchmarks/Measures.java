package dev.lintel.tests.benchmarks;

import dev.lintel.tests.rig.Child;
import dev.lintel.tests.rig.Lintel;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times, sizes and their statistics. */
final class Measures {
    static final int WARM_UP_SECONDS = 20;
    static final int ROUND_SECONDS = 4;

    private Measures() {}

    static double millisOf(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e6;
    }

    static double percentile(List<Double> samples, int percent) {
        return samples.stream().sorted().toList().get((samples.size() * percent - 1) / 100);
    }

    static double median(int count, Supplier<Double> sample) {
        return percentile(Stream.generate(sample).limit(count).toList(), 50);
    }

    /** Of an odd number of rounds, in which the two take turns. */
    static <T> List<T> medians(int count, Supplier<T> ours, Supplier<T> theirs, Comparator<T> order) {
        List<List<T>> rounds = Stream.generate(() -> List.of(ours.get(), theirs.get()))
                .limit(count)
                .toList();
        return IntStream.range(0, 2)
                .mapToObj(side -> rounds.stream()
                        .map(round -> round.get(side))
                        .sorted(order)
                        .toList()
                        .get(count / 2))
                .toList();
    }

    static long residentMebibytes(Lintel gateway) {
        return residentMebibytes(gateway.process());
    }

    static long residentMebibytes(Child process) {
        return Long.parseLong(Child.run(
                                "ps", "-o", "rss=", "-p", "" + process.handle().pid())
                        .strip())
                / 1024;
    }

    /** After each of ten passes over ten times the memory tier, since the heap takes several to settle. */
    static List<Long> residentOverPasses(Lintel gateway, String host) {
        return Stream.generate(() -> {
                    readPages(gateway, host, "/zeros/262144/1/1", 2560);
                    return residentMebibytes(gateway);
                })
                .limit(10)
                .toList();
    }

    /** Asks once for each of {@code path?page=1} and onwards. */
    static void readPages(Lintel gateway, String host, String path, int count) {
        try (Crowd crowd = new Crowd(16, gateway.port, host)) {
            crowd.work(IntStream.rangeClosed(1, count)
                            .mapToObj(page -> path + "?page=" + page)
                            .iterator())
                    .allServed();
        }
    }
}
