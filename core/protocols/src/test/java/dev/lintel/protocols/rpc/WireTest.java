package dev.lintel.protocols.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;

class WireTest {
    @Test
    void aQuantityIsAnUnsignedWord() {
        assertThat(Wire.quantity(TextNode.valueOf("0x" + "f".repeat(64))))
                .isEqualTo(BigInteger.TWO.pow(256).subtract(BigInteger.ONE));
        for (String wrong : List.of("0x" + "f".repeat(65), "0x-1", "0x+1", "0x", "1")) {
            assertThatThrownBy(() -> Wire.quantity(TextNode.valueOf(wrong))).hasMessage("not a quantity");
        }
    }

    @Test
    void aNonceOnNearIsAnUnsignedNumberOfUpToTwentyDigits() {
        BigInteger largest = BigInteger.TWO.pow(64).subtract(BigInteger.ONE);

        assertThat(Wire.nonce(BigIntegerNode.valueOf(largest))).isEqualTo(largest);
        for (String wrong : List.of(largest + "0", "-1", "")) {
            assertThatThrownBy(() -> Wire.nonce(TextNode.valueOf(wrong))).hasMessage("not a nonce");
        }
    }
}
