package dev.lintel.functions.links;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * Replaces a span of a text with two new pieces, and between them a part of the span as it was. That part is a name,
 * which may be in any charset and hold character references, and so is never written anew.
 */
record Edit(int start, int end, String before, int keptStart, int keptEnd, String after) {
    /** The most links of one body that are rewritten. An edit takes ten times the memory of a short link. */
    static final int MOST = 100_000;

    static Edit insertion(int at, String text) {
        return new Edit(at, at, text, at, at, "");
    }

    /** The same edit in another text, given where each place is there. */
    Edit moved(IntUnaryOperator place) {
        return new Edit(
                place.applyAsInt(start),
                place.applyAsInt(end),
                before,
                place.applyAsInt(keptStart),
                place.applyAsInt(keptEnd),
                after);
    }

    /** Of edits that overlap, as those of an element that the parser cloned do, the first is made. */
    static String apply(String text, List<Edit> edits) {
        StringBuilder out = new StringBuilder();
        int done = 0;
        for (Edit edit :
                edits.stream().sorted(Comparator.comparingInt(Edit::start)).toList()) {
            if (edit.start >= done) {
                out.append(text, done, edit.start)
                        .append(edit.before)
                        .append(text, edit.keptStart, edit.keptEnd)
                        .append(edit.after);
                done = edit.end;
            }
        }
        return out.append(text, done, text.length()).toString();
    }
}
