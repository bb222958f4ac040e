package dev.lintel.tests.benchmarks;

import static java.util.stream.Collectors.joining;

import dev.lintel.tests.rig.Rig;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The rows of the table that {@code tests/bench} prints. Each is written at once, so a failure loses none. */
final class Figures {
    private static final Path FILE = Rig.ROOT.resolve("tests/target/figures.md");

    /** What is asked of a figure. */
    record Target(String text, DoublePredicate isMetBy) {
        static final Target NONE = new Target("", any -> true);

        static Target atLeast(double least) {
            return new Target("at least " + plain(least), figure -> figure >= least);
        }

        static Target atMost(double most) {
            return new Target("at most " + plain(most), figure -> figure <= most);
        }

        static Target under(double bound, String unit) {
            return new Target("under " + plain(bound) + " " + unit, figure -> figure < bound);
        }

        private String verdict(double figure) {
            return isMetBy.test(figure) ? text : text + ", **missed**";
        }

        private static String plain(double number) {
            return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
        }
    }

    private Figures() {}

    static void note(String work, Object ours) {
        row(work, ours, "", "", "");
    }

    static void beside(String work, Object ours, Object theirs) {
        row(work, ours, theirs, "", "");
    }

    static void figure(String work, Object ours, double figure, Target target) {
        row(work, ours, "", "", target.verdict(figure));
    }

    static void ratio(String work, Object ours, Object theirs, double ratio, Target target) {
        row(work, ours, theirs, (ratio < 10 ? "%.2f" : "%.0f").formatted(ratio), target.verdict(ratio));
    }

    /** Gives the two medians. */
    static List<Wrk> compare(String work, String rival, Target target, Supplier<Wrk> ours, Supplier<Wrk> theirs) {
        List<Wrk> both = Measures.medians(3, ours, theirs, Comparator.comparingDouble(Wrk::rate));
        ratio(
                work,
                both.get(0),
                rival + ": " + both.get(1),
                both.get(0).rate() / both.get(1).rate(),
                target);
        return both;
    }

    static void resident(String work, List<Long> mebibytes, int bound) {
        figure(
                "Resident " + work,
                mebibytes.stream().map(String::valueOf).collect(joining(", ", "", " MiB")),
                Collections.max(mebibytes),
                Target.under(bound, "MiB"));
    }

    static String counted(Map<String, Long> answers) {
        return answers.entrySet().stream()
                .map(answer -> "%,d got %s".formatted(answer.getValue(), answer.getKey()))
                .collect(joining(", "));
    }

    private static void row(Object... cells) {
        String line = Stream.of(cells).map(String::valueOf).collect(joining(" | ", "| ", " |\n"));
        Rig.unchecked(() -> Files.writeString(FILE, line, StandardOpenOption.CREATE, StandardOpenOption.APPEND));
    }
}
