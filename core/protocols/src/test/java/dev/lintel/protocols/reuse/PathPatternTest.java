package dev.lintel.protocols.reuse;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.resource.PathQuery;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PathPatternTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # ERC-7774
            /test?a=1&b=2 | /test?b=2&a=1    | true
            /*            | /test            | true
            /*            | /test/abc        | false
            /*            | /                | false
            /test/*       | /test/abc        | true
            /test/*       | /test/           | false
            /test/*       | /test/abc/def    | false
            /*/abc        | /test/abc        | true
            /*/abc        | //abc            | false
            /abc?a=*      | /abc?a=zz        | true
            /abc?a=*      | /abc?a=          | false
            /abc?a=*      | /abc?a=zz&b=cc   | false
            /abc?a=*&b=*  | /abc?b=2&a=1     | true
            *             | /any/thing?at=1  | true
            # What real sites need
            /app.js       | /app.js?v=2      | true
            /app.js?v=1   | /app.js?v=2      | false
            /my file.png  | /my%20file.png   | true
            /é            | /%c3%a9          | true
            /a%20b        | /a%2520b         | true
            /docs         | /docs/           | true
            /             | ''               | true
            /%2A          | /x               | false
            /a/b          | /a%2Fb           | false
            /t?a=*&a=1    | /t?a=1&a=2       | true
            /t?a=*&a=1    | /t?a=2&a=2       | false
            """)
    void matchesAsSpecified(String pattern, String path, boolean expected) {
        assertThat(matches(pattern, path)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/t*t", "/abc?a=z*", "/**", "/a/*.js"})
    void ignoresAWildcardMixedWithText(String pattern) {
        assertThat(PathPattern.parse(pattern)).isEmpty();
    }

    @Property(seed = "7774", tries = 2000)
    void aPathIsMatchedByItselfWithAnyPartsWildAndInAnyOrder(
            @ForAll("parts") List<String> segments, @ForAll("parts") List<String> values, @ForAll Random random) {
        UnaryOperator<String> sometimesWild = part -> random.nextBoolean() ? "*" : part;

        assertThat(matches(
                        write(segments, values, sometimesWild, random), write(segments, values, part -> part, random)))
                .isTrue();
    }

    @Property(seed = "7774", tries = 2000)
    void aPathWithOneMoreSegmentIsNeverMatched(
            @ForAll("parts") List<String> segments, @ForAll("parts") List<String> values, @ForAll Random random) {
        List<String> longer = new ArrayList<>(segments);
        longer.add(random.nextInt(segments.size() + 1), "extra");

        assertThat(matches(
                        write(segments, values, part -> random.nextBoolean() ? "*" : part, random),
                        write(longer, values, part -> part, random)))
                .isFalse();
    }

    /** Redis finds literal patterns by lookup, not by this matcher, so the two must agree. */
    @Property(seed = "7774", tries = 5000)
    void aLiteralMatchesExactlyWhenItIsThePathWithOrWithoutItsQuery(
            @ForAll("noise") String pattern, @ForAll("noise") String path) {
        CachePath candidate = CachePath.of(new PathQuery(path));
        PathPattern literal = PathPattern.parse(pattern).orElseThrow();

        assertThat(literal.matches(candidate))
                .isEqualTo(literal.text().equals(candidate.text())
                        || literal.text().equals(new PathQuery(candidate.text()).path()));
    }

    @Provide
    Arbitrary<List<String>> parts() {
        return Arbitraries.of("a", "b", "%20", "%2F", "%2A", "%26", "é", "a.b")
                .list()
                .ofMaxSize(4);
    }

    @Provide
    Arbitrary<String> noise() {
        return Arbitraries.of("/", "a", "?", "=", "&", "%61", "%")
                .list()
                .ofMaxSize(4)
                .map(parts -> "/" + String.join("", parts));
    }

    private static String write(
            List<String> segments, List<String> values, UnaryOperator<String> change, Random random) {
        List<String> parameters = IntStream.range(0, values.size())
                .mapToObj(i -> "k" + i / 2 + "=" + change.apply(values.get(i)))
                .collect(Collectors.toList());
        Collections.shuffle(parameters, random);
        return segments.stream().map(change).collect(joining("/", "/", "?")) + String.join("&", parameters);
    }

    private static boolean matches(String pattern, String path) {
        return PathPattern.parse(pattern).orElseThrow().matches(CachePath.of(new PathQuery(path)));
    }

    @ParameterizedTest
    @CsvSource({
        "/q?x.txt, /q%3Fx.txt, true",
        "/q?x.txt, /q?x.txt, true",
        "/a?b?c=d&e, /a%3Fb%3Fc=d&e, true",
        "/a*b.txt, /a%2Ab.txt, true",
        "/a*?, /a*%3F, true",
        "/50%.txt, /50%25.txt, true",
        "/a#b, /a%23b, true",
        "/q?x.txt, /q, false",
        "/a*b.txt, /axb.txt, false"
    })
    void anEventClearsTheFileThatItNamesUnescaped(String event, String asked, boolean cleared) {
        assertThat(PathPattern.readingsOf(event).stream()
                        .anyMatch(pattern -> pattern.matches(CachePath.of(new PathQuery(asked)))))
                .isEqualTo(cleared);
    }
}
