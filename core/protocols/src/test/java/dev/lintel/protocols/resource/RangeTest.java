package dev.lintel.protocols.resource;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import io.smallrye.mutiny.Multi;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RangeTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bytes=0-0                       | 0
            bytes=2-5                       | 2345
            bytes=7-                        | 789
            bytes=-2                        | 89
            bytes=-99                       | 0123456789
            bytes=8-99999999999999999999    | 89
            bytes=10-                       | unsatisfiable
            bytes=-0                        | unsatisfiable
            bytes=5-2                       | ignored
            bytes=0-1,3-4                   | ignored
            bytes=-                         | ignored
            lines=1-2                       | ignored
            """)
    void takesItsPartOfABodyInPieces(String header, String expected) {
        Multi<Bytes> body = Multi.createFrom().items("012", "", "3", "456789").map(Bytes::utf8);

        String outcome = Range.parse("bytes", header, 10)
                .map(range -> range.isSatisfiable()
                        ? Bytes.concat(range.of(body).collect().asList().await().indefinitely())
                                .text()
                        : "unsatisfiable")
                .orElse("ignored");

        assertThat(outcome).isEqualTo(expected);
    }
}
