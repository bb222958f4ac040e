package dev.lintel.protocols.names;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Bytes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentHashTest {
    private static final String DIGEST = "29f2d17be6139079dc48696d1f582a8530eb9805b561eda517e22a892c7e3f1f";

    @ParameterizedTest
    @CsvSource({
        "e30101701220DIGEST, ipfs://bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4",
        "e3011220DIGEST, ipfs://bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4",
        "e501017000096170702e612e6f7267, ipns://app.a.org",
        "e5010172002408011220DIGEST, ipns://k51qzi5uqu5dh887mvidx1r2ltrmvd6mbis4tgnni81yy5frxmgnrlez8866n3",
        "90b2ca05DIGEST, ar://KfLRe-YTkHncSGltH1gqhTDrmAW1Ye2lF-IqiSx-Px8",
        "e5010170000561202f2e2e, ipns://k5lgqz2r1syr72",
        "e40101fa011b20DIGEST, none",
        "90b2ca0501, none",
        "e301, none",
        "'', none"
    })
    void givesAUrlThatAGatewayTakes(String record, String url) {
        assertThat(ContentHash.urlOf(Bytes.fromHex("0x" + record.replace("DIGEST", DIGEST)))
                        .orElse("none"))
                .isEqualTo(url);
    }
}
