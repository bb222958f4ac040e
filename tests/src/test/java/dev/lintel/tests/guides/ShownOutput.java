package dev.lintel.tests.guides;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Output as a guide shows it. An ellipsis stands for any text within its line or, on a line of its own, for any lines. A
 * {@code ‹name›} stands for a value that the reader copies into later commands.
 */
final class ShownOutput {
    private static final Pattern GAP = Pattern.compile("(?m)^…\\n|…|‹[^›]+›");

    private final List<String> names = new ArrayList<>();
    private final Pattern pattern;

    ShownOutput(String shown) {
        String text = lines(shown);
        StringBuilder regex = new StringBuilder();
        int end = 0;
        for (Matcher gap = GAP.matcher(text); gap.find(); end = gap.end()) {
            regex.append(Pattern.quote(text.substring(end, gap.start())));
            switch (gap.group()) {
                case "…\n" -> regex.append("(?:.*\\n)*?");
                case "…" -> regex.append(".*");
                default -> {
                    names.add(gap.group());
                    regex.append("(.+)");
                }
            }
        }
        pattern = Pattern.compile(regex + Pattern.quote(text.substring(end)));
    }

    /** The value of each name, if this is the whole of what was printed. */
    Optional<Map<String, String>> match(String printed) {
        Matcher matcher = pattern.matcher(lines(printed));
        if (!matcher.matches()) {
            return Optional.empty();
        }
        Map<String, String> values = new HashMap<>();
        for (int i = 0; i < names.size(); i++) {
            values.put(names.get(i), matcher.group(i + 1));
        }
        return Optional.of(values);
    }

    /** A terminal shows neither the carriage return after a header nor whether the last line was ended. */
    private static String lines(String text) {
        return text.isEmpty() ? "" : text.replace("\r", "").stripTrailing() + "\n";
    }
}
