package dev.lintel.protocols.names;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.failure.Problem;
import dev.lintel.protocols.failure.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** RFC 3492, with nothing of IDNA. The JDK's {@code IDN} first maps a name as IDNA 2003 did, which turns one ENS name into another. */
public final class Punycode {
    private static final String PREFIX = "xn--";
    private static final String DIGITS = "abcdefghijklmnopqrstuvwxyz0123456789";
    private static final int BASE = 36;
    private static final int LEAST_THRESHOLD = 1;
    private static final int MOST_THRESHOLD = 26;
    private static final int FIRST_BIAS = 72;
    private static final int FIRST_POINT = 0x80;
    private static final int LONGEST_LABEL = 63;

    private Punycode() {}

    /** Each label that is not ASCII gets the prefix {@code xn--}. */
    public static String toAscii(String name) {
        return eachLabel(name, label -> label.chars().allMatch(c -> c < FIRST_POINT) ? label : PREFIX + encode(label));
    }

    /** Takes a host in lower case. Throws {@code Problem.BAD_URL} for a label that {@link #toAscii} could not have made. */
    public static String toUnicode(String host) {
        return eachLabel(
                host,
                label -> !label.startsWith(PREFIX)
                        ? label
                        : Optional.of(label)
                                .filter(it -> it.length() <= LONGEST_LABEL)
                                .flatMap(it -> decode(it.substring(PREFIX.length())))
                                .filter(text -> toAscii(text).equals(label))
                                .orElseThrow(
                                        () -> Problem.BAD_URL.because(Text.quote(label) + " is not valid Punycode.")));
    }

    private static String eachLabel(String name, UnaryOperator<String> change) {
        return Stream.of(name.split("\\.", -1)).map(change).collect(joining("."));
    }

    private static String encode(String label) {
        int[] points = label.codePoints().toArray();
        StringBuilder out = new StringBuilder();
        IntStream.of(points).filter(point -> point < FIRST_POINT).forEach(out::appendCodePoint);
        int basic = out.length();
        out.append(basic > 0 ? "-" : "");
        int placed = basic;
        int bias = FIRST_BIAS;
        int from = FIRST_POINT;
        long delta = 0;
        for (int next : IntStream.of(points)
                .filter(point -> point >= FIRST_POINT)
                .distinct()
                .sorted()
                .toArray()) {
            delta += (long) (next - from) * (placed + 1);
            for (int point : points) {
                if (point < next) {
                    delta++;
                } else if (point == next) {
                    writeNumber(out, delta, bias);
                    bias = adapt(delta, placed + 1, placed == basic);
                    delta = 0;
                    placed++;
                }
            }
            delta++;
            from = next + 1;
        }
        return out.toString();
    }

    private static void writeNumber(StringBuilder out, long number, int bias) {
        long rest = number;
        for (int place = BASE; rest >= threshold(place, bias); place += BASE) {
            int threshold = threshold(place, bias);
            out.append(DIGITS.charAt((int) (threshold + (rest - threshold) % (BASE - threshold))));
            rest = (rest - threshold) / (BASE - threshold);
        }
        out.append(DIGITS.charAt((int) rest));
    }

    private static Optional<String> decode(String encoded) {
        int dash = encoded.lastIndexOf('-');
        List<Integer> points = new ArrayList<>(
                encoded.substring(0, Math.max(0, dash)).chars().boxed().toList());
        int bias = FIRST_BIAS;
        long point = FIRST_POINT;
        long index = 0;
        int at = dash + 1;
        while (at < encoded.length()) {
            long delta = 0;
            long weight = 1;
            for (int place = BASE; ; place += BASE) {
                int digit = at < encoded.length() ? DIGITS.indexOf(encoded.charAt(at++)) : -1;
                if (digit < 0 || weight > Integer.MAX_VALUE) {
                    return Optional.empty();
                }
                delta += digit * weight;
                if (digit < threshold(place, bias)) {
                    break;
                }
                weight *= BASE - threshold(place, bias);
            }
            bias = adapt(delta, points.size() + 1, index == 0);
            point += (index + delta) / (points.size() + 1);
            index = (index + delta) % (points.size() + 1);
            if (point > Character.MAX_CODE_POINT) {
                return Optional.empty();
            }
            points.add((int) index++, (int) point);
        }
        return Optional.of(points.stream().map(Character::toString).collect(joining()));
    }

    private static int threshold(int place, int bias) {
        return Math.max(LEAST_THRESHOLD, Math.min(MOST_THRESHOLD, place - bias));
    }

    /** Section 6.1, with its constants. */
    private static int adapt(long delta, int length, boolean first) {
        long scaled = delta / (first ? 700 : 2);
        scaled += scaled / length;
        int bias = 0;
        for (; scaled > (BASE - LEAST_THRESHOLD) * MOST_THRESHOLD / 2; bias += BASE) {
            scaled /= BASE - LEAST_THRESHOLD;
        }
        return bias + (int) (BASE * scaled / (scaled + 38));
    }
}
