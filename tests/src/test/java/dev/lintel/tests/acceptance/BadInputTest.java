package dev.lintel.tests.acceptance;

import static dev.lintel.tests.rig.Stage.CHAIN;
import static dev.lintel.tests.rig.Stage.LINTEL;
import static dev.lintel.tests.rig.Stage.gateway;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esaulpaugh.headlong.abi.TupleType;
import dev.lintel.protocols.abi.AbiEncoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.abi.Values;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.client.LintelClient;
import dev.lintel.protocols.client.SiteResponse;
import dev.lintel.protocols.resource.ReadLimits;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import dev.lintel.tests.rig.Rig;
import java.io.IOException;
import java.math.BigInteger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadInputTest {
    private static final Pages PAGES = Pages.deploy(CHAIN);
    private static final Address PLAIN = CHAIN.deploy("Plain");
    private static final Address CANNED = CHAIN.deploy("Canned");

    @BeforeAll
    static void prepare() {
        PAGES.set("/loop", "a", "web3-next-chunk: /loop2")
                .set("/loop2", "b", "web3-next-chunk: /loop")
                .set("/to-auto", "a", "web3-next-chunk: web3://" + PLAIN + ":31337/count")
                .set("/to-https", "a", "web3-next-chunk: https://127.0.0.1/")
                .set("/status", 101, Bytes.EMPTY)
                .set("/zstd", "a", "Content-Encoding: zstd")
                .set("/corrupt", "not gzip", "Content-Encoding: gzip")
                .set("/bomb", 200, Rig.brotli(new byte[257 << 20]), "Content-Encoding: br");
        CHAIN.send(
                CANNED,
                "can(bytes,bytes)",
                Signature.parse("f()").encode(),
                AbiEncoder.encode(
                        TupleType.parse("(uint256,uint256)"),
                        Values.of(BigInteger.valueOf(32), BigInteger.TWO.pow(40))));
        CHAIN.send(PLAIN, "increment()");
        gateway();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /0x12:31337/                         | bad-url       | neither an address
            /PAGES:999/                          | unknown-chain | Unsupported chain 999
            /PAGES:nowhere/                      | unknown-chain | 'nowhere'
            /nobody.eth:31337/                   | unknown-name  | nobody.eth
            /nobody.eth:base/                    | unknown-name  | no ENS registry
            /0x1111111111111111111111111111111111111111:31337/ | no-contract | no contract at
            /PAGES:31337/%ff                     | bad-url       | not UTF-8
            /PAGES:31337/revert                  | reverted      | <b>no</b>\\u000away
            /PLAIN:31337/nothing                 | reverted      | a function it lacks
            /PLAIN:31337/count                   | bad-return    | does not decode
            /PLAIN:31337/f/uint8!256             | bad-url       | out of range
            /PLAIN:31337/count?_blockNumber=99999999 | bad-url   | past the head
            /PLAIN:31337/f?returns=(bool[][][][][][][][][][][][][][][][][]) | over-limit | limit of 16
            /CANNED:31337/f                      | bad-return    | length 1099511627776 is larger
            /PAGES:31337/loop                    | bad-return    | form a loop
            /PAGES:31337/to-auto                 | bad-return    | not in ERC-5219 mode
            /PAGES:31337/to-https                | bad-return    | next chunk is invalid
            /PAGES:31337/status                  | bad-return    | not a final HTTP status
            /PAGES:31337/zstd                    | bad-return    | Unsupported content encoding 'zstd'
            /PAGES:31337/corrupt                 | bad-return    | not valid gzip
            /PAGES:31337/bomb                    | over-limit    | After decompression
            """)
    void isRefusedWithItsCause(String target, String problem, String cause) {
        // A Range makes the gateway wait for the whole body, so the outcome does not depend on how fast the machine is.
        Reply reply = LINTEL.api(
                target.replace("PAGES", PAGES.address().hex())
                        .replace("PLAIN", PLAIN.hex())
                        .replace("CANNED", CANNED.hex()),
                "Range: bytes=0-");

        assertThat(reply.status()).isEqualTo(400);
        assertThat(reply.header("Content-Type")).isEqualTo("application/problem+json");
        assertThat(reply.json().get("type").asText()).isEqualTo("urn:lintel:problem:" + problem);
        assertThat(reply.detail()).contains(cause);
    }

    @Test
    void aBrowserGetsAPageInWhichMarkupStaysText() {
        Reply reply = LINTEL.get(PAGES.site(), "/revert", "Accept: text/html,*/*");

        assertThat(reply.header("Content-Type")).startsWith("text/html");
        assertThat(reply.text()).contains("&lt;b&gt;no&lt;/b&gt;").doesNotContain("<b>");
    }

    @Test
    void aUrlOverTheLimitSaysSo() {
        Reply reply = LINTEL.get(PAGES.site(), "/" + "x".repeat(16384));

        assertThat(reply.status()).isEqualTo(414);
        assertThat(reply.detail()).contains("16384");
    }

    @Test
    void anEncodingThatCannotBeDecodedStillReachesAClientThatTakesIt() {
        assertThat(LINTEL.get(PAGES.site(), "/zstd", "Accept-Encoding: zstd").text())
                .isEqualTo("a");
    }

    @ParameterizedTest
    @CsvSource({"/zeros/1/1/99999999, limit of 50 chunks", "/zeros/600/1/2, limit of 1000 bytes"})
    void anEndlessOrOversizedBodyStopsAtTheLimit(String path, String cause) throws IOException {
        try (LintelClient client = LintelClient.builder()
                        .rpc(31337, CHAIN.url())
                        .limits(new ReadLimits(200, 16, 1000, 50))
                        .build();
                SiteResponse response = client.get("web3://" + PAGES.site() + path)) {
            assertThatThrownBy(response::text).hasMessageContaining(cause);
        }
    }
}
