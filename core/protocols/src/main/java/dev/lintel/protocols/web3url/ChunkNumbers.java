package dev.lintel.protocols.web3url;

import dev.lintel.protocols.resource.PathQuery;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Guesses the links that follow one, where a body's chunks are numbered in order. */
final class ChunkNumbers {
    /** A whole run of digits. Those of a percent-escape are none. */
    private static final Pattern NUMBER = Pattern.compile("%..|([0-9]+)");

    private static final int LONGEST_NUMBER = 9;
    private static final int LONGEST_LINK = 2048;

    private ChunkNumbers() {}

    /** Some targets after {@code next}, which {@code current} has linked to. There are none if no number in it counts up. */
    static List<String> after(String current, String next, int count) {
        if (next.length() > LONGEST_LINK) {
            return List.of();
        }
        List<MatchResult> numbers = NUMBER.matcher(next)
                .results()
                .filter(found -> found.group(1) != null && found.group().length() <= LONGEST_NUMBER)
                .toList();
        // A site may leave the reader's own query out of its links.
        List<String> before = List.of(current, new PathQuery(current).path());
        return numbers.stream()
                .filter(number ->
                        before.contains(moved(next, number, -1)) || before.contains(moved(next, number, -1, 1)))
                .findFirst()
                .or(() -> numbers.stream()
                        .reduce((earlier, later) -> later)
                        .filter(last -> beginsToCount(current, next, last)))
                .map(number -> IntStream.rangeClosed(1, count)
                        .mapToObj(step -> moved(next, number, step))
                        .toList())
                .orElse(List.of());
    }

    /** As from {@code /film} to {@code /film?chunk=1}. */
    private static boolean beginsToCount(String current, String next, MatchResult number) {
        String path = new PathQuery(current).path();
        return next.startsWith(path) && number.start() >= path.length() && Integer.parseInt(number.group()) <= 2;
    }

    private static String moved(String link, MatchResult number, int step) {
        return moved(link, number, step, number.group().length());
    }

    private static String moved(String link, MatchResult number, int step, int width) {
        String digits = Integer.toString(Integer.parseInt(number.group()) + step);
        return link.substring(0, number.start())
                + "0".repeat(Math.max(0, width - digits.length()))
                + digits
                + link.substring(number.end());
    }
}
