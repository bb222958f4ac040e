package dev.lintel.protocols.hosting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedirectRulesTest {
    private static final String FILE = """
            # Moved
            /old/      /new
            /caf%C3%A9 /menü?a=b  302 # for now

            /blog/*    https://blog.test/:splat.html
            /app*      /app%20shell.html?v=1 200
            /gone/*    /gone.html 404
            /*         /:splat/x 200
            """;

    @ParameterizedTest
    @CsvSource({
        "/old, 301, /new",
        "//old//, 301, /new",
        "/café, 302, /men%C3%BC?a=b",
        "/blog/a b/ü?, 301, https://blog.test/a%20b/%C3%BC%3F.html",
        "/blog, 301, https://blog.test/.html",
        "/apple, 200, /app shell.html",
        "/gone/a, 404, /gone.html",
        "/a b, 200, /a b/x"
    })
    void theFirstRuleThatMatchesWins(String path, int status, String target) {
        assertThat(RedirectRules.parse(Bytes.utf8(FILE)).outcomeOf(path))
                .contains(new RedirectRules.Outcome(status, target));
    }

    @Test
    void aFileReadsTheSameHoweverItWasSaved() {
        RedirectRules plain = RedirectRules.parse(Bytes.utf8(FILE));

        assertThat(plain.faults()).isEmpty();
        assertThat(Stream.of(
                                Bytes.utf8("\uFEFF" + FILE.replace("\n", "\r\n")),
                                Bytes.utf8(FILE.replace("\n", " \r").strip()),
                                Bytes.utf8(FILE.replace(' ', '\t')),
                                Bytes.utf8(FILE.replace(' ', '\u00A0')),
                                Bytes.wrap(FILE.getBytes(StandardCharsets.UTF_16)),
                                Bytes.wrap(("\uFEFF" + FILE).getBytes(StandardCharsets.UTF_16LE)))
                        .map(RedirectRules::parse))
                .containsOnly(plain);
        assertThat(RedirectRules.parse(Bytes.wrap(FILE.getBytes(StandardCharsets.ISO_8859_1)))
                        .faults())
                .singleElement()
                .asString()
                .contains("not UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /a                       | a path, a target
            https://a.test/* /b      | begins with /
            /a id=:id /b/:id         | the query
            /a /b 302 Country=de     | a condition
            /a /b 301!               | forced
            /a /b 418                | its status
            /a/*/b /c                | only at the end
            /a/:id /b                | only placeholder
            /a /b/:splat             | can stand once
            /a* /:splat              | two slashes
            /a/* https://a.test 200  | only its own files
            /a //b.test              | must be a URL
            /docs /docs/             | leads to itself
            """)
    void aRuleThatCannotBeKeptIsNamedByItsLine(String rule, String why) {
        assertThat(RedirectRules.parse(Bytes.utf8("# first\r\n\r\n" + rule)).faults())
                .singleElement()
                .asString()
                .contains("line 3", why);
    }
}
