package dev.lintel.standalone.publish;

import dev.lintel.protocols.failure.Text;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Locale;
import java.util.Optional;

/** Says what a run does: a line for each file, and on a terminal a progress bar below them. */
public final class Report {
    private static final int WIDTH = 30;
    private static final String CLEAR_LINE = "\r\u001b[K";

    private final PrintWriter out;
    private final Optional<PrintWriter> terminal;
    private int tenthsShown;

    public Report(PrintWriter out, Optional<PrintWriter> terminal) {
        this.out = out;
        this.terminal = terminal;
    }

    void file(String verb, String path, String detail) {
        note("%-8s %s %s".formatted(verb, Text.quote(path), detail).strip());
    }

    void note(String line) {
        terminal.ifPresent(it -> it.append(CLEAR_LINE).flush());
        out.println(line);
        out.flush();
    }

    /** Without a terminal, the bar is printed as a line at each tenth. */
    void progress(int done, int total) {
        int filled = WIDTH * done / total;
        String bar = "[%s%s] %3d%%  %d of %d transactions"
                .formatted("#".repeat(filled), "-".repeat(WIDTH - filled), 100 * done / total, done, total);
        if (terminal.isPresent()) {
            terminal.get().append(CLEAR_LINE).append(bar).flush();
        } else if (10 * done / total > tenthsShown) {
            tenthsShown = 10 * done / total;
            note(bar);
        }
    }

    static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** In the chain's own coin, of which a wei is 10^-18. */
    static String coins(BigInteger wei) {
        return new BigDecimal(wei, 18)
                .round(new MathContext(4, java.math.RoundingMode.UP))
                .stripTrailingZeros()
                .toPlainString();
    }
}
