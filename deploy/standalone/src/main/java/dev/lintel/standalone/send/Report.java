package dev.lintel.standalone.send;

import static java.util.Objects.requireNonNullElse;

import dev.lintel.protocols.failure.Text;
import dev.lintel.settings.load.Refusal;
import java.io.Console;
import java.io.PrintWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Optional;

/** Says what a run does: a line for each file, and on a terminal a progress bar below them. */
public final class Report {
    private static final int WIDTH = 30;
    private static final String CLEAR_LINE = "\r\u001b[K";

    private final PrintWriter out;
    private final Optional<Console> terminal;
    private final boolean asks;
    private int tenthsShown;

    /** With no terminal, no question is asked. */
    public Report(PrintWriter out, Optional<Console> terminal, boolean asks) {
        this.out = out;
        this.terminal = terminal;
        this.asks = asks;
    }

    public static Report silent() {
        return new Report(new PrintWriter(Writer.nullWriter()), Optional.empty(), false);
    }

    /** Ends the run with the sentence {@code otherwise} unless the answer is yes. */
    public void confirm(String question, String otherwise) {
        if (asks
                && terminal.isPresent()
                && !requireNonNullElse(terminal.get().readLine("%s%s [y/N] ", CLEAR_LINE, question), "")
                        .strip()
                        .matches("(?i)y|yes")) {
            throw new Refusal(otherwise);
        }
    }

    public void file(String verb, String path, String detail) {
        note("%-8s %s %s".formatted(verb, Text.quote(path), detail).strip());
    }

    public void note(String line) {
        terminal.ifPresent(it -> it.writer().append(CLEAR_LINE).flush());
        out.println(line);
        out.flush();
    }

    /** Without a terminal, the bar is printed as a line at each tenth. */
    public void progress(int done, int total) {
        int filled = WIDTH * done / total;
        String bar = "[%s%s] %3d%%  %d of %d transactions"
                .formatted("#".repeat(filled), "-".repeat(WIDTH - filled), 100 * done / total, done, total);
        if (terminal.isPresent()) {
            terminal.get().writer().append(CLEAR_LINE).append(bar).flush();
        } else if (10 * done / total > tenthsShown) {
            tenthsShown = 10 * done / total;
            note(bar);
        }
    }

    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** In the chain's own coin, of which a wei is 10^-18. */
    public static String coins(BigInteger wei) {
        return new BigDecimal(wei, 18)
                .round(new MathContext(4, RoundingMode.UP))
                .stripTrailingZeros()
                .toPlainString();
    }
}
