package dev.lintel.protocols.reuse;

import dev.lintel.protocols.resource.PathQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A path from a {@code ClearPathCache} event, spelled as a {@link CachePath} in which {@code *} stands for a wildcard.
 *
 * <p>It goes beyond ERC-7774 in one way: with no query, it matches whatever the query. Sites name only the file that
 * changed, and pages ask for it as {@code /app.js?v=2}.
 */
public record PathPattern(String text) {
    private static final String ANY = "*";

    public static final PathPattern EVERYTHING = new PathPattern(ANY);

    /** Empty for a path that ERC-7774 says to ignore: one with a wildcard mixed with other characters. */
    public static Optional<PathPattern> parse(String written) {
        if (written.equals(ANY)) {
            return Optional.of(EVERYTHING);
        }
        PathQuery path = new PathQuery(written);
        boolean mixed = Stream.concat(
                        path.segments().stream(), path.rawParameters().stream().map(PathQuery.Parameter::value))
                .anyMatch(part -> part.contains(ANY) && !part.equals(ANY));
        return mixed
                ? Optional.empty()
                : Optional.of(new PathPattern(
                        CachePath.spell(path, part -> part.equals(ANY) ? ANY : CachePath.normal(part))));
    }

    /**
     * All that a path in an event may mean. Sites put file names there unescaped, so one with a {@code ?}, or with a {@code *}
     * that can be no wildcard, also stands for the file of just that name.
     */
    public static List<PathPattern> readingsOf(String written) {
        Optional<PathPattern> standard = parse(written);
        Optional<PathPattern> asAName = standard.isEmpty() || written.contains("?")
                ? parse(written.replace(ANY, "%2A").replace("?", "%3F"))
                : Optional.empty();
        return Stream.concat(standard.stream(), asAName.stream()).toList();
    }

    public boolean isLiteral() {
        return !text.contains(ANY);
    }

    public boolean matches(CachePath candidate) {
        if (equals(EVERYTHING)) {
            return true;
        }
        PathQuery mine = new PathQuery(text);
        PathQuery theirs = new PathQuery(candidate.text());
        return segmentsMatch(mine.segments(), theirs.segments())
                && (mine.rawParameters().isEmpty() || parametersMatch(mine.rawParameters(), theirs.rawParameters()));
    }

    private static boolean segmentsMatch(List<String> wanted, List<String> actual) {
        return wanted.size() == actual.size()
                && IntStream.range(0, wanted.size())
                        .allMatch(i -> wanted.get(i).equals(ANY)
                                ? !actual.get(i).isEmpty()
                                : wanted.get(i).equals(actual.get(i)));
    }

    /** Pairs the parameters off one to one. Literal ones go first, so that a wildcard cannot take their partner. */
    private static boolean parametersMatch(List<PathQuery.Parameter> wanted, List<PathQuery.Parameter> actual) {
        List<PathQuery.Parameter> unpaired = new ArrayList<>(actual);
        List<String> wildNames = new ArrayList<>();
        for (PathQuery.Parameter parameter : wanted) {
            if (parameter.value().equals(ANY)) {
                wildNames.add(parameter.name());
            } else if (!unpaired.remove(parameter)) {
                return false;
            }
        }
        // Both lists are in the same order, by name.
        return unpaired.stream().noneMatch(parameter -> parameter.value().isEmpty())
                && unpaired.stream().map(PathQuery.Parameter::name).toList().equals(wildNames);
    }
}
