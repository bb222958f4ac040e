package dev.lintel.protocols.web3url;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.resource.PathQuery;
import io.smallrye.mutiny.Uni;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecodingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            data:application/json,["xx"]                | application/json             | ["xx"]
            data:,100%25 and 5%                         | text/plain;charset=US-ASCII  | 100% and 5%
            data:;charset=utf-8,%C3%A9+                 | text/plain;charset=utf-8     | é+
            DATA:image/svg+xml;BASE64,PHN2Zy8+          | image/svg+xml                | <svg/>
            data:image/svg+xml;utf8,<a fill='#fff'/>,   | image/svg+xml;utf8           | <a fill='#fff'/>,
            """)
    void readsADataUrl(String url, String type, String body) {
        Decoding.Decoded decoded = dataUrl(url);

        assertThat(decoded.headers().first("Content-Type")).contains(type);
        assertThat(decoded.body().text()).isEqualTo(body);
    }

    @ParameterizedTest
    @ValueSource(strings = {"https://a.example/", "data:text/plain", "data:text/plain;base64,@@", "data:a/b\r\nX: y,z"})
    void refusesWhatIsNoDataUrl(String url) {
        assertThatThrownBy(() -> dataUrl(url)).hasMessageContaining("not a data URL");
    }

    @Test
    void writesSmallAndNegativeNumbersAsQuantities() {
        TupleType<?> types = TupleType.parse("(uint8,int16,bool)");
        Bytes returned = AbiEncoder.encode(types, Values.of(BigInteger.TEN, BigInteger.valueOf(-255), false));

        assertThat(new Decoding.Json(types).decode(returned).body().text()).isEqualTo("[\"0xa\",\"-0xff\",false]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mime.type=nosuch                  | known file extension
            mime.content=html                 | a MIME type
            mime.content=a/b%0d%0aX:y         | a MIME type
            returns=uint256                   | in parentheses
            returns=(uint256)[]               | in parentheses
            _from=me                          | an address
            _value=-1                         | a number
            _blockNumber=9223372036854775808  | a number
            """)
    void refusesABadAttributeByName(String query, String cause) {
        AutoMode mode = new AutoMode(new PathQuery("/f?" + query), 16);

        assertThatThrownBy(() -> mode.plan(
                        Address.ZERO, Address.ZERO, name -> Uni.createFrom().nothing()))
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "0x5f5ffd, true, SETTLED",
        "0x5f5ffd, false, FOR_NOW",
        "0x5ff4, true, FOR_NOW",
        "0x60f45ffd, true, SETTLED",
        "0x5f5ffdfea2f4, true, SETTLED",
        "0x5f5ffdfe5bf4, true, FOR_NOW",
        "0x63dd473fae14, true, DOUBTFUL",
        "0x63dd473fae14, false, DOUBTFUL",
        "0x7f, true, SETTLED"
    })
    void believesSilenceOnlyFromCodeThatCannotAnswer(String code, boolean reverted, Modes.Certainty expected) {
        assertThat(Modes.certaintyOfSilence(Bytes.fromHex(code), reverted)).isEqualTo(expected);
    }

    private static Decoding.Decoded dataUrl(String url) {
        return new Decoding.DataUrl().decode(AbiEncoder.encode(TupleType.parse("(string)"), Values.of(url)));
    }
}
