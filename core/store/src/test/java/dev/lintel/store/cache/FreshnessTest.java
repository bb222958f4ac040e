package dev.lintel.store.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.protocols.chain.BlockRef;
import dev.lintel.protocols.chain.Bytes;
import dev.lintel.protocols.reuse.Reuse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FreshnessTest {
    private static final Freshness RULES = new Freshness(Duration.ofSeconds(5), Duration.ofDays(1));
    private static final BlockRef READ_AT = new BlockRef(1, Bytes.utf8("one"));
    private static final BlockRef LATER = new BlockRef(2, Bytes.utf8("two"));

    @ParameterizedTest
    @CsvSource({
        // kind, seconds since the read, head moved, age of the lease, fresh, may stand in for an error
        "UNTIL_CLEARED, 86399, true, 4, true, true",
        "UNTIL_CLEARED, 86400, true, 0, false, true",
        "UNTIL_CLEARED, 100, false, 5, false, true",
        "UNTIL_CLEARED, 100, false, 35, false, false",
        "UNTIL_NEXT_BLOCK, 100, false, 0, true, true",
        "UNTIL_NEXT_BLOCK, 1, true, 0, false, true",
        "UNTIL_NEXT_BLOCK, 30, true, 0, false, false",
        "UNTIL_NEXT_BLOCK, 100, false, 5, false, true",
        "FOR_LIFETIME, 59, true, 999, true, true",
        "FOR_LIFETIME, 60, false, 0, false, true",
        "FOR_LIFETIME, 90, false, 0, false, false",
        "FOREVER, 999999999, true, 999, true, false"
    })
    void decidesByKind(Reuse.Kind kind, long age, boolean headMoved, long leaseAge, boolean fresh, boolean standsIn) {
        Instant now = Instant.EPOCH.plusSeconds(age);
        Version version = new Version("epoch", 1);
        Entry entry = new Entry(
                null,
                new Reuse(kind, Duration.ofSeconds(60), Duration.ofSeconds(30), Set.of()),
                version,
                READ_AT,
                Instant.EPOCH);
        ChainState state = new ChainState(
                now,
                version,
                Optional.of(headMoved ? LATER : READ_AT),
                Optional.of(now.minusSeconds(leaseAge)),
                new RecentClearings(""));

        Lookup lookup = new Lookup(state, "", Optional.of(entry), List.of(), true);

        assertThat(RULES.fresh(lookup).isPresent()).isEqualTo(fresh);
        assertThat(RULES.isFresh(entry, version, state)).as("in memory").isEqualTo(fresh);
        assertThat(RULES.standIn(lookup).isPresent()).isEqualTo(standsIn);
    }
}
