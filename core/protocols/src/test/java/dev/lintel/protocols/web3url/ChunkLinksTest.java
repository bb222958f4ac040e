package dev.lintel.protocols.web3url;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.resource.PathQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChunkLinksTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /x?chunk=1            | web3://site/x?chunk=1
            ?chunk=2              | web3://site/dir/file?chunk=2
            next?a=../b           | web3://site/dir/next?a=../b
            ./x/../../../y        | web3://site/y
            //other.eth/x         | web3://other.eth/x
            web3://other.eth:5/é  | web3://other.eth:5/%C3%A9
            /50% off #1.png?c=1   | web3://site/50%25%20off%20%231.png?c=1
            """)
    void resolvesAgainstTheCurrentChunk(String link, String expected) {
        assertThat(ChunkLinks.resolve("web3://site", new PathQuery("/dir/file?chunk=1"), link))
                .isEqualTo(expected);
    }

    @Test
    void takesAnyNumberOfDotSegments() {
        assertThat(ChunkLinks.resolve("", new PathQuery(""), "./".repeat(100_000) + "x"))
                .isEqualTo("/x");
    }
}
