package dev.lintel.functions.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Site;
import dev.lintel.protocols.resource.Chunk;
import dev.lintel.protocols.resource.Headers;
import dev.lintel.protocols.resource.Resource;
import dev.lintel.protocols.reuse.Reuse;
import java.nio.charset.Charset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CharsetsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            text/html                 | <p>é                         | UTF-8      | true  | true
            text/html                 | <meta charset=UTF-8>         | UTF-8      | true  | true
            text/html                 | <p>é                         | UTF-8      | false | false
            text/html                 | <p>é                         | ISO-8859-1 | true  | false
            text/html                 | <p>é                         | UTF-16     | true  | false
            text/html                 | <meta charset=iso-2022-jp>   | UTF-8      | true  | false
            text/css                  | @charset "koi8-r";           | UTF-8      | true  | false
            text/plain;charset=latin1 | é                            | UTF-8      | true  | false
            application/json          | ["é"]                        | UTF-8      | true  | true
            application/json          | ["e"]                        | UTF-8      | true  | false
            image/png                 | é                            | UTF-8      | true  | false
            """)
    void onlyUtf8TextOfATypeThatLintelChoseIsCalledSo(
            String type, String text, Charset charset, boolean inferred, boolean named) {
        Resource read = new Resource(
                new Site(ChainId.MAINNET, Address.ZERO),
                1,
                200,
                Headers.of("Content-Type", type),
                Chunk.last(Bytes.wrap(text.getBytes(charset)), Reuse.NEVER),
                inferred);

        assertThat(Charsets.named(read).headers().joined("Content-Type"))
                .isEqualTo(named ? type + "; charset=utf-8" : type);
    }
}
