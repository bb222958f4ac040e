package dev.lintel.protocols.web3url;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.failure.Problem;
import java.math.BigInteger;
import java.util.Locale;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Web3UrlTest {
    private static final String CONTRACT = "0x00000000000000000000000000000000000000aa";

    @Test
    void readsEveryPart() {
        Web3Url url = Web3Url.parse(
                "W3://" + CONTRACT.toUpperCase(Locale.ROOT)
                        + "@%F0%9F%92%9A.eth:99999999999999999999999/a/../b%2F?x=1#top",
                200);

        assertThat(url.caller().hex()).isEqualTo(CONTRACT);
        assertThat(url.host()).isEqualTo("💚.eth");
        assertThat(url.chain()).contains(new ChainId(new BigInteger("99999999999999999999999")));
        assertThat(url.path().raw()).isEqualTo("/a/../b%2F?x=1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://a.eth/          | scheme
            web3://a.eth:0/         | chain id
            web3://a.eth:01/        | chain id
            web3://a.eth:/          | chain id
            web3://me@a.eth/        | caller
            web3://a.eth/a b        | space
            web3://%ff.eth/         | not UTF-8
            web3:///a               | address or name
            a.eth                   | not a URL
            """)
    void namesWhatIsWrong(String url, String cause) {
        assertThatThrownBy(() -> Web3Url.parse(url, 200))
                .isInstanceOf(LintelException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void takesAUrlOfExactlyTheLimit() {
        String url = "web3://a.eth/" + "x".repeat(87);

        assertThat(Web3Url.parse(url, 100).path().raw()).hasSize(88);
        assertThatThrownBy(() -> Web3Url.parse(url + "x", 100)).matches(LintelException.of(Problem.URL_TOO_LONG));
    }

    @Property(seed = "6860", tries = 3000)
    void anyTextIsRefusedCleanlyOrSurvivesARoundTrip(@ForAll("urls") String text) {
        Web3Url url;
        try {
            url = Web3Url.parse(text, 1000);
        } catch (LintelException refusal) {
            assertThat(refusal.problem()).isEqualTo(Problem.BAD_URL);
            assertThat(refusal.detail()).doesNotContain("\n");
            return;
        }
        assertThat(Web3Url.parse(url.toString(), 1000)).isEqualTo(url);
    }

    @Provide
    Arbitrary<String> urls() {
        Arbitrary<String> noise = Arbitraries.of(
                        CONTRACT, "a.eth", "@", ":", "1", "0", "/", "/", "?", "#", "%", "%41", "%2f", "=", "&", "é",
                        "\n", "..", "x")
                .list()
                .ofMaxSize(5)
                .map(parts -> String.join("", parts));
        return Combinators.combine(
                        Arbitraries.of("web3://", "w3://", "web3:/", ""), Arbitraries.of(CONTRACT, "a.eth", ""), noise)
                .as((a, b, c) -> a + b + c);
    }
}
