package dev.lintel.protocols.reuse;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.resource.Headers;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReusePolicyTest {
    private static final Address SELF = new Address("0x" + "a".repeat(40));
    private static final Address OTHER = new Address("0x" + "b".repeat(40));
    private static final Dependency OWN = new Dependency(SELF, new CachePath("/own"));
    private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 | evm-events                   | UNTIL_CLEARED    | 0
            200 | EVM-Events max-age=60        | UNTIL_CLEARED    | 0
            301 | no-cache, evm-events         | UNTIL_CLEARED    | 0
            404 | evm-events, max-age=60       | UNTIL_NEXT_BLOCK | 0
            200 | evm-events="0x12/short"      | UNTIL_NEXT_BLOCK | 0
            200 | x="evm-events, max-age=9"    | UNTIL_NEXT_BLOCK | 0
            200 | max-age=60                   | FOR_LIFETIME     | 60
            404 | max-age="60"                 | FOR_LIFETIME     | 60
            200 | max-age=60, s-maxage=5       | FOR_LIFETIME     | 5
            200 | max-age=99999999999999999999 | FOR_LIFETIME     | 2147483648
            200 | max-age=-1                   | UNTIL_NEXT_BLOCK | 0
            200 | max-age=60, no-cache         | UNTIL_NEXT_BLOCK | 0
            200 | ''                           | UNTIL_NEXT_BLOCK | 0
            200 | evm-events, no-store         | NEVER            | 0
            299 | max-age=60, must-understand  | NEVER            | 0
            299 | evm-events, must-understand  | NEVER            | 0
            299 | max-age=60                   | FOR_LIFETIME     | 60
            200 | max-age=60, must-understand, no-store | FOR_LIFETIME | 60
            200 | private, max-age=60          | NEVER            | 0
            """)
    void choosesTheKindOfReuse(int status, String cacheControl, Reuse.Kind kind, long seconds) {
        Reuse reuse = ReusePolicy.of(status, Headers.of("Cache-control", cacheControl), OWN, NOW);

        assertThat(reuse.kind()).isEqualTo(kind);
        assertThat(reuse.lifetime()).hasSeconds(seconds);
    }

    @Test
    void countsExpiresAndAge() {
        Headers headers = Headers.of("Expires", "Tue, 01 Jan 2030 00:01:00 GMT").with("Age", "15");

        assertThat(ReusePolicy.of(200, headers, OWN, NOW).lifetime()).hasSeconds(45);
        assertThat(ReusePolicy.of(200, Headers.of("Expires", "x".repeat(99)), OWN, NOW)
                        .lifetime())
                .isZero();
    }

    @Test
    void readsEveryFormOfDirectiveValue() {
        Headers headers = Headers.of("Cache-Control", "evm-events=\"/a,b " + OTHER + "/c?y=2&x=1 " + OTHER + "\"");

        assertThat(ReusePolicy.of(200, headers, OWN, NOW).dependencies())
                .containsExactlyInAnyOrder(
                        new Dependency(SELF, new CachePath("/a%2Cb")),
                        new Dependency(OTHER, new CachePath("/c?x=1&y=2")),
                        new Dependency(OTHER, OWN.path()));
    }

    @Test
    void mustRevalidateOverridesStaleIfError() {
        assertThat(ReusePolicy.of(200, Headers.of("Cache-Control", "stale-if-error=9"), OWN, NOW)
                        .staleIfError())
                .hasSeconds(9);
        assertThat(ReusePolicy.of(200, Headers.of("Cache-Control", "stale-if-error=9, must-revalidate"), OWN, NOW)
                        .staleIfError())
                .isZero();
    }

    @Test
    void aPageWithTooManyDependenciesLastsOneBlock() {
        String many = IntStream.range(0, 2000).mapToObj(i -> "/" + i).collect(joining(" ", "evm-events=\"", "\""));

        assertThat(ReusePolicy.of(200, Headers.of("Cache-Control", many), OWN, NOW)
                        .kind())
                .isEqualTo(Reuse.Kind.UNTIL_NEXT_BLOCK);
    }

    @Property(seed = "9111", tries = 3000)
    void anyHeaderMeansTheSameOnceItIsWrittenOut(@ForAll("headers") String header) {
        CacheControl control = CacheControl.parse(header);

        assertThat(CacheControl.parse(control.toString())).isEqualTo(control);
        assertThat(ReusePolicy.of(200, Headers.of("Cache-Control", control.toString()), OWN, NOW))
                .isEqualTo(ReusePolicy.of(200, Headers.of("Cache-Control", header), OWN, NOW));
    }

    @Provide
    Arbitrary<String> headers() {
        return Arbitraries.of(
                        "evm-events",
                        "max-age",
                        "no-store",
                        "=",
                        "=",
                        "\"",
                        "\\",
                        ",",
                        " ",
                        "60",
                        "/a",
                        OTHER.hex(),
                        "é")
                .list()
                .ofMaxSize(10)
                .map(parts -> String.join("", parts));
    }

    @ParameterizedTest
    @CsvSource({"3600, 60, 0", "3600, 3660, 60", "-30, 60, 60", "-120, -60, 0"})
    void aLifetimeIsCountedFromTheResponsesOwnDate(long date, long expires, long left) {
        LongFunction<String> at = seconds -> DateTimeFormatter.RFC_1123_DATE_TIME.format(
                NOW.plusSeconds(86400 * 10 + seconds).atOffset(ZoneOffset.UTC));
        Headers headers = Headers.of("Date", at.apply(date)).with("Expires", at.apply(expires));

        assertThat(ReusePolicy.of(200, headers, OWN, NOW.plusSeconds(86400 * 10))
                        .lifetime())
                .hasSeconds(left);
    }
}
