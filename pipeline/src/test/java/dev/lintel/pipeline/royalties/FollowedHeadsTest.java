package dev.lintel.pipeline.royalties;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.schemas.HeadMove;
import java.util.List;
import org.junit.jupiter.api.Test;

class FollowedHeadsTest {
    private final FollowedHeads start = FollowedHeads.at(block(1));

    @Test
    void quietStepsThatLinkUpVouchForEverythingBetweenThem() {
        assertThat(start.after(move(1, 1, 2), true)
                        .after(move(2, 2, 2), true)
                        .after(move(2, 2, 5), true)
                        .quiet())
                .containsExactly(block(1), block(2), block(5));
    }

    @Test
    void anEventAReorgALostRecordOrANewEpochEndsThat() {
        assertThat(start.after(move(1, 1, 2), false).quiet()).containsExactly(block(2));
        assertThat(start.after(move(1, 0, 2), true).quiet()).containsExactly(block(2));
        assertThat(start.after(move(2, 2, 3), true).quiet()).containsExactly(block(2), block(3));
        assertThat(start.after(new HeadMove(null, null, block(9), 1, true), true))
                .isEqualTo(new FollowedHeads(block(1), List.of(block(9)), 1));
    }

    private static HeadMove move(int previous, int base, int head) {
        return new HeadMove(block(previous), block(base), block(head), 1, true);
    }

    private static BlockRef block(int number) {
        return new BlockRef(number, Bytes.utf8("block " + number).keccak());
    }
}
