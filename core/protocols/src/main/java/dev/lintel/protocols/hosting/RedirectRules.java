package dev.lintel.protocols.hosting;

import static java.util.stream.Collectors.joining;

import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.failure.Text;
import dev.lintel.protocols.resource.Percent;
import dev.lintel.protocols.resource.TextLines;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The rules of a {@code _redirects} file, as Netlify writes them. They are for paths that have no file, and the first that matches wins. The site contract follows them in the same way.
 *
 * @param faults a sentence for each line that is left out, which names it by its number
 */
public record RedirectRules(List<Rule> rules, List<String> faults) {
    public static final String PATH = "/_redirects";
    public static final int LARGEST_FILE = 256 << 10;
    public static final RedirectRules NONE = new RedirectRules(List.of(), List.of());

    private static final int MOST_RULES = 1000;
    private static final int LONGEST_LINE = 1024;
    private static final String SPLAT = ":splat";
    private static final Set<String> STATUSES = Set.of("200", "301", "302", "404");
    private static final Pattern PLACEHOLDER = Pattern.compile("[/=]:[A-Za-z]");

    /** A rule.
     *
     * @param source decoded. Without its star if it has {@code anyEnding}, and otherwise without a slash at its end
     * @param start the target up to its splat: a URL for a redirect, and otherwise a decoded path
     * @param end the rest of the target, if it has a splat */
    public record Rule(String source, boolean anyEnding, String start, Optional<String> end, int status) {
        public boolean redirects() {
            return status / 100 == 3;
        }

        private Optional<Outcome> apply(String path) {
            if (!(anyEnding ? (path + "/").startsWith(source) : path.equals(source))) {
                return Optional.empty();
            }
            String splat = path.substring(Math.min(path.length(), source.length()));
            return Optional.of(new Outcome(
                    status,
                    start
                            + end.map(rest ->
                                            (redirects() ? Percent.encode(splat).replace("%2F", "/") : splat) + rest)
                                    .orElse("")));
        }
    }

    /** {@code target} is a {@code Location} for a redirect, and otherwise the path to serve. */
    public record Outcome(int status, String target) {}

    public static RedirectRules parse(Bytes file) {
        Optional<List<String>> lines = file.size() > LARGEST_FILE ? Optional.empty() : TextLines.of(file);
        if (lines.isEmpty()) {
            return new RedirectRules(
                    List.of(), List.of("It is not UTF-8 of at most " + (LARGEST_FILE >> 10) + " KiB."));
        }
        List<Rule> rules = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        for (int i = 0; i < lines.get().size() && faults.size() < MOST_RULES; i++) {
            List<String> words = Stream.of(lines.get().get(i).split("[\\s\\u00A0]+"))
                    .takeWhile(word -> !word.isEmpty() && !word.startsWith("#"))
                    .toList();
            try {
                if (!words.isEmpty()) {
                    require(rules.size() < MOST_RULES, "a site can have " + MOST_RULES + " rules");
                    rules.add(ruleOf(words));
                }
            } catch (IllegalArgumentException fault) {
                faults.add("Its line " + (i + 1) + ", " + Text.quote(lines.get().get(i)) + ", cannot be kept: "
                        + fault.getMessage() + ".");
            }
        }
        return new RedirectRules(List.copyOf(rules), List.copyOf(faults));
    }

    /** {@code path} is decoded. */
    public Optional<Outcome> outcomeOf(String path) {
        String plain = withoutSpareSlashes(path);
        return rules.stream().flatMap(rule -> rule.apply(plain).stream()).findFirst();
    }

    private static Rule ruleOf(List<String> words) {
        require(
                words.stream().mapToInt(word -> Bytes.utf8(word).size()).sum() <= LONGEST_LINE,
                "it is longer than " + LONGEST_LINE + " bytes");
        require(words.size() > 1, "a rule is a path, a target and perhaps a status");
        String from = words.get(0);
        String to = words.get(1);
        String status = words.size() > 2 ? words.get(2) : "301";
        require(from.startsWith("/"), "its first word must be a path that begins with /");
        require(!from.contains("?") && !to.matches("[\\w-]+=.*"), "a site does not look at the query");
        require(
                words.size() < 4 && !status.contains("="),
                "a site cannot test a condition such as a country or a language");
        require(!status.endsWith("!"), "a rule cannot be forced over a file");
        require(STATUSES.contains(status), "its status must be 200, 301, 302 or 404");
        require(!from.substring(0, from.length() - 1).contains("*"), "a * can stand only at the end of its path");
        boolean anyEnding = from.endsWith("*");
        boolean redirects = status.startsWith("3");
        String[] parts = to.split(SPLAT, -1);
        require(!PLACEHOLDER.matcher(from + " " + String.join("-", parts)).find(), "the only placeholder is :splat");
        require(parts.length <= (anyEnding ? 2 : 1), ":splat can stand once, for a * at the end of its path");
        require(
                parts.length == 1 || !parts[0].equals("/") || from.endsWith("/*"),
                "its target could begin with two slashes, and lead to any host");
        require(
                to.matches("/(?![/\\\\]).*") || (redirects && to.matches("[A-Za-z][A-Za-z0-9+.-]*:.+")),
                redirects
                        ? "its target must be a URL, or a path that begins with /"
                        : "a site can serve only its own files, by a path that begins with /");
        String source = anyEnding ? decode(from.substring(0, from.length() - 1)) : withoutSpareSlashes(decode(from));
        require(
                anyEnding
                        || !redirects
                        || !to.startsWith("/")
                        || !source.equals(withoutSpareSlashes(decode(pathOf(to)))),
                "it leads to itself, since a site sees neither a slash at the end nor the query");
        List<String> target = Stream.of((redirects ? to : pathOf(to)).split(SPLAT, -1))
                .map(part -> redirects ? Percent.encodeIllegal(part) : decode(part))
                .toList();
        return new Rule(
                source, anyEnding, target.get(0), target.stream().skip(1).findFirst(), Integer.parseInt(status));
    }

    private static String pathOf(String target) {
        return target.split("[?#]", 2)[0];
    }

    private static String decode(String path) {
        return Percent.decodeLeniently(Bytes.utf8(path)).text();
    }

    private static String withoutSpareSlashes(String path) {
        return Stream.of(path.split("/"))
                .filter(segment -> !segment.isEmpty())
                .map(segment -> "/" + segment)
                .collect(joining());
    }

    private static void require(boolean holds, String why) {
        if (!holds) {
            throw new IllegalArgumentException(why);
        }
    }
}
