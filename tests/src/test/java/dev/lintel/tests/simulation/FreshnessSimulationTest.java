package dev.lintel.tests.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.lintel.tests.rig.Alongside;
import dev.lintel.tests.rig.OwnRedis;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Alongside
class FreshnessSimulationTest {
    private static final OwnRedis REDIS = new OwnRedis();
    private static final int SEEDS = Integer.getInteger("lintel.test.seeds", 40);
    private static final int STEPS = 1000;

    @AfterAll
    static void stop() {
        REDIS.close();
    }

    @Test
    void withEveryRuleNoResponseIsTornOrStale() {
        int responses = 0;
        int hits = 0;
        int hitsByState = 0;
        int findings = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Simulation simulation = new Simulation(REDIS, Without.NOTHING, seed);
            assertThat(catchThrowable(() -> simulation.run(STEPS)))
                    .as("seed " + seed)
                    .isNull();
            responses += simulation.responses;
            hits += simulation.hits;
            hitsByState += simulation.hitsByState;
            findings += simulation.audits.findings;
        }

        System.out.printf(
                "Simulation: %d seeds of %d steps, %d responses, %d of them hits, %d by state, %d unannounced changes%n",
                SEEDS, STEPS, responses, hits, hitsByState, findings);
        assertThat(hits)
                .as("hits, since a cache that kept nothing would pass too")
                .isGreaterThan(responses / 4);
        assertThat(hitsByState).isGreaterThan(SEEDS);
        assertThat(findings).isGreaterThan(SEEDS);
    }

    @Test
    void whenAllIsWellAChangeShowsWithinTwoSeconds() {
        assertThat(catchThrowable(() -> runWell(Duration.ofSeconds(2)))).isNull();
        assertThatThrownBy(() -> runWell(Duration.ofSeconds(1)))
                .as("a promise that the schedule cannot keep")
                .isInstanceOf(Simulation.Violation.class);
    }

    private static void runWell(Duration promise) {
        for (int seed = 0; seed < 6; seed++) {
            new Simulation(REDIS, Without.NOTHING, seed * 7919L).runWell(Duration.ofMinutes(2), promise);
        }
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NOTHING")
    void withoutAnyOneRuleSomeResponseIs(Without rule) {
        for (int seed = 0; seed < SEEDS; seed++) {
            try {
                new Simulation(REDIS, rule, seed).run(STEPS);
            } catch (Simulation.Violation violation) {
                System.out.printf("Without %s, seed %d: %s%n", rule, seed, violation.getMessage());
                return;
            }
        }
        throw new AssertionError("no seed shows that " + rule + " is needed");
    }
}
