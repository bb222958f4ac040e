package dev.lintel.tests.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lintel.tests.rig.Anvil;
import dev.lintel.tests.rig.Lintel;
import dev.lintel.tests.rig.MostlyWaits;
import dev.lintel.tests.rig.Pages;
import dev.lintel.tests.rig.Reply;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A gateway with its own Kafka and Redis, killed and started again on the same data directory. */
@MostlyWaits
class RestartTest {
    private static final Anvil CHAIN = new Anvil(31337);
    private static final Lintel LINTEL = new Lintel("--rpc", "31337=" + CHAIN.url()).ready();

    private final Pages pages =
            Pages.deploy(CHAIN).set("/changed", "old", Pages.EVENTS).set("/kept", "kept", Pages.EVENTS);

    @AfterAll
    static void stop() {
        LINTEL.close();
        CHAIN.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"the process", "its whole group"})
    void afterKill9ItServesWhatChangedMeanwhileAndKeepsTheRest(String victim) {
        LINTEL.level(CHAIN).awaitHit(pages.site(), "/changed", "old");
        LINTEL.awaitHit(pages.site(), "/kept", "kept");
        String token = LINTEL.authorization();
        ProcessHandle redis = redis();

        if (victim.equals("the process")) {
            LINTEL.process().kill();
        } else {
            LINTEL.close();
        }
        pages.put("/changed", "new", Pages.EVENTS);
        long start = System.nanoTime();
        LINTEL.start().ready();

        System.out.printf(
                "Ready %.1f s after a start that followed kill -9 of %s%n", (System.nanoTime() - start) / 1e9, victim);
        assertThat(LINTEL.get(pages.site(), "/changed").text()).isEqualTo("new");
        assertThat(LINTEL.level(CHAIN).get(pages.site(), "/kept")).matches(Reply::isHit);
        assertThat(LINTEL.authorization()).isEqualTo(token);
        assertThat(redis.info().command()).as("the old Redis").isEmpty();
    }

    @Test
    void anEmbeddedRedisThatDiesIsStartedAgain() {
        LINTEL.level(CHAIN).awaitHit(pages.site(), "/changed", "old");

        redis().destroyForcibly();
        pages.put("/changed", "new", Pages.EVENTS);

        LINTEL.awaitHit(pages.site(), "/changed", "new");
    }

    private static ProcessHandle redis() {
        return LINTEL.process().handle().children().findFirst().orElseThrow();
    }
}
