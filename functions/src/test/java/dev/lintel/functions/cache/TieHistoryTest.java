package dev.lintel.functions.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.Address;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.state.Obstacle;
import dev.lintel.protocols.state.ReadSet;
import dev.lintel.store.cache.StateTie;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TieHistoryTest {
    private static final Instant NOW = Instant.ofEpochSecond(1000);
    private static final ReadSet BEFORE = readSet("before");
    private static final ReadSet AFTER = readSet("after");

    @Test
    void aPageThatDiffersAtItsSecondReadIsNotTraced() {
        assertThat(new TieHistory(Optional.empty(), false, true).withoutTracing(NOW))
                .isPresent();
        assertThat(new TieHistory(Optional.empty(), false, false).withoutTracing(NOW))
                .isEmpty();
    }

    @Test
    void aChangeThatItsFingerprintsExplainLeavesAPageTied() {
        assertThat(changedSince(BEFORE).afterTracing(AFTER, NOW).readSet()).isEqualTo(AFTER);
    }

    @Test
    void aTieThatHasBeenShownFalseIsNotSoonMadeAgain() {
        StateTie tie = changedSince(BEFORE).afterTracing(BEFORE, NOW);

        assertThat(tie.readSet().obstacle()).isEqualTo(Obstacle.UNEXPLAINED);
        assertThat(new TieHistory(Optional.of(tie), false, false).withoutTracing(NOW.plusSeconds(500)))
                .contains(tie);
    }

    @Test
    void aChangeThatNoFingerprintHadTheChanceToExplainIsDoubted() {
        assertThat(changedSince(ReadSet.blockedBy(Obstacle.NO_PROOF))
                        .afterTracing(AFTER, NOW)
                        .readSet()
                        .obstacle())
                .isEqualTo(Obstacle.KEEPS_CHANGING);
    }

    @Test
    void aSlowTraceDelaysNoOtherReaderForAWhile() {
        StateTie tie =
                new TieHistory(Optional.empty(), false, false).afterTracing(ReadSet.blockedBy(Obstacle.TOO_SLOW), NOW);
        TieHistory next = new TieHistory(Optional.of(tie), false, false);

        assertThat(next.withoutTracing(NOW.plusSeconds(29))).contains(tie);
        assertThat(next.withoutTracing(NOW.plusSeconds(30))).isEmpty();
    }

    private static TieHistory changedSince(ReadSet last) {
        return new TieHistory(Optional.of(new StateTie(last, false, 0, 0)), true, true);
    }

    private static ReadSet readSet(String fingerprint) {
        return new ReadSet(Map.of(Address.STRANGER, Bytes.utf8(fingerprint)), List.of(), null, null);
    }
}
