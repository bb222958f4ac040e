package dev.lintel.store.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.schemas.Json;
import java.util.List;
import org.junit.jupiter.api.Test;

class LedgerStateTest {
    private static final String FIRST_RELEASE =
            "{\"revision\":7,\"trail\":[{\"number\":900,\"hash\":\"0x01\"}],\"backfill\":{\"from\":2,\"next\":9,\"to\":8}}";

    private final LedgerState state = Json.read(FIRST_RELEASE, LedgerState.class);

    @Test
    void aStateFromTheFirstReleaseHasNoGaps() {
        assertThat(state)
                .isEqualTo(new LedgerState(
                        7,
                        List.of(new BlockRef(900, Bytes.fromHex("0x01"))),
                        new LedgerState.Backfill(2, 9, 8),
                        List.of()));
    }

    @Test
    void gapsAreBoundedInNumberAndStillCoverEveryBlock() {
        LedgerState gappy = state;
        for (long block = 10; block < 500; block += 5) {
            gappy = gappy.with(new LedgerState.Gap(block, block, true));
        }
        assertThat(gappy.gaps()).hasSize(32).endsWith(new LedgerState.Gap(165, 495, true));
    }

    @Test
    void aReorgTakesAwayThePartOfAGapThatIsAboveTheNewHead() {
        LedgerState gappy = state.with(new LedgerState.Gap(10, 30, true)).with(new LedgerState.Gap(40, 50, true));
        assertThat(gappy.rewoundTo(List.of(new BlockRef(20, Bytes.EMPTY)), state.backfill())
                        .gaps())
                .containsExactly(new LedgerState.Gap(10, 20, true));
    }
}
