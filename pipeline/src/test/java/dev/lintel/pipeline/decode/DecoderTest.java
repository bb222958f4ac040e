package dev.lintel.pipeline.decode;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.abi.AbiDecoder;
import dev.lintel.protocols.abi.Signature;
import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.chain.ChainId;
import dev.lintel.protocols.chain.Log;
import dev.lintel.schemas.ChainObserved;
import dev.lintel.schemas.HeadMove;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DecoderTest {
    private static final Signature CLEAR = Signature.parse("ClearPathCache(string[])");
    private static final BlockRef BLOCK = new BlockRef(1, Bytes.utf8("block").keccak());

    @Test
    void pathsThatAreLongerThanTheirLogClearTheSiteInstead() {
        ByteBuffer aliased = ByteBuffer.allocate(32 * (2 + 22 + 1) + 704)
                .putInt(28, 32)
                .putInt(60, 22)
                .putInt(32 * 24 + 28, 704);
        IntStream.range(0, 22).forEach(i -> aliased.putInt(32 * (2 + i) + 28, 32 * 22));
        assertThat(AbiDecoder.decode(CLEAR.parameters(), Bytes.wrap(aliased.array()))
                        .list(0, String.class))
                .hasSize(22);

        assertThat(pathsOf(Bytes.wrap(aliased.array()))).containsExactly("*");
    }

    @Test
    void anEventThatDoesNotDecodeClearsTheSite() {
        assertThat(pathsOf(Bytes.utf8("junk"))).containsExactly("*");
    }

    private static List<String> pathsOf(Bytes data) {
        Log log = new Log(BLOCK, BLOCK.hash(), 0, Address.ZERO, List.of(CLEAR.topic()), data);
        ChainObserved step = ChainObserved.event(
                        ChainId.MAINNET,
                        new HeadMove(null, null, BLOCK, 1, true),
                        List.of(BLOCK),
                        List.of(log),
                        List.of())
                .data();
        return Decoder.decode(step).data().invalidations().get(0).data().paths();
    }
}
