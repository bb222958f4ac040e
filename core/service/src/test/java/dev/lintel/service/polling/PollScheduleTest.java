package dev.lintel.service.polling;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PollScheduleTest {
    private static final long HOURS = 3;

    private static PollSchedule defaults() {
        return new PollSchedule(Duration.ofMillis(500), Duration.ofSeconds(5));
    }

    /** The table in the manual. */
    @ParameterizedTest
    @CsvSource({
        "12000, false, 28800, 93900",
        "12000, true, 21600, 93600",
        "2000, false, 88500, 131700",
        "2000, true, 57600, 129600",
        "250, false, 691200, 691200",
        "250, true, 691200, 691200"
    })
    void callsADay(long blockMillis, boolean announced, long idle, long busy) {
        assertThat(FollowingCost.of(PollScheduleTest::defaults, Duration.ofMillis(blockMillis), announced))
                .isEqualTo(new FollowingCost(idle, busy));
    }

    @Property(tries = 20, seed = "1")
    void aChainLikeEthereumIsFollowedWithinAFreePlanAndWithinTheLease(@ForAll long seed) {
        Run run = follow(new Random(seed), false);

        assertThat((run.polls + run.secondOpinions + run.blocks) * 24 / HOURS).isLessThan(30_000);
        assertThat(run.longestPause).isLessThanOrEqualTo(4250);
        assertThat(run.waited / run.blocks).as("the mean wait for a block").isLessThan(1500);
    }

    @Property(tries = 20, seed = "1")
    void whileItIsReadNoBlockGoesUnseenForMoreThanASecond(@ForAll long seed) {
        Run run = follow(new Random(seed), true);

        assertThat(run.longestPause).isLessThanOrEqualTo(1000);
        assertThat(run.polls / run.blocks).isLessThan(15);
    }

    @Test
    void aChainWithNoBeatIsPolledAtFullPaceWhileItIsReadAndEverLessOftenWhileItIsNot() {
        PollSchedule schedule = defaults();
        long now = 0;
        int number = 0;
        for (int gap : List.of(1, 9, 0, 3, 0, 20, 0, 0)) {
            now += gap * 1000L;
            schedule.saw(++number, Instant.ofEpochMilli(now), now, true);
            assertThat(schedule.pause(true, false)).hasMillis(500);
        }
        assertThat(schedule.doubtsSilence(false, now)).isTrue();
        List<Long> pauses = new ArrayList<>();
        Instant last = Instant.ofEpochMilli(now);
        for (int i = 0; i < 7; i++) {
            pauses.add(schedule.pause(false, false).toMillis());
            now += pauses.get(i);
            schedule.saw(number, last, now, true);
        }
        assertThat(pauses).containsExactly(500L, 500L, 1000L, 2000L, 4000L, 4250L, 4250L);
    }

    @Test
    void aRhythmThatSetsInIsLearnedWithinAMinute() {
        PollSchedule schedule = defaults();
        IntStream.range(0, 50).forEach(number -> schedule.saw(number, Instant.EPOCH, 0, true));
        for (long now = 500; now <= 48_000; now += 500) {
            schedule.saw(49 + now / 12_000, Instant.ofEpochSecond(now / 12_000 * 12), now, true);
        }
        assertThat(schedule.pause(false, false).toMillis()).isBetween(3900L, 4000L);
        assertThat(schedule.doubtsSilence(false, 52_000)).isFalse();
        assertThat(schedule.doubtsSilence(false, 62_000))
                .as("with a block overdue")
                .isTrue();
    }

    private static final class Run {
        long polls;
        long secondOpinions;
        long blocks;
        long waited;
        long longestPause;
    }

    /** A slot every 12 s, of which one in a hundred stays empty. A block shows 1 to 3 s into its slot, by a clock that is off. */
    private static Run follow(Random random, boolean read) {
        PollSchedule schedule = defaults();
        Run run = new Run();
        long offset = random.nextInt(1_000_000);
        long now = random.nextInt(12_000);
        long slot = 0;
        long nextSlot = 1;
        long showsAt = 14_000;
        while (now < HOURS * 3_600_000) {
            run.polls++;
            run.secondOpinions += schedule.doubtsSilence(read, now + offset) ? 1 : 0;
            while (showsAt <= now) {
                run.blocks++;
                run.waited += now - showsAt;
                slot = nextSlot;
                nextSlot += random.nextInt(100) == 0 ? 2 : 1;
                showsAt = nextSlot * 12_000 + 1000 + random.nextInt(2000);
            }
            schedule.saw(run.blocks, Instant.ofEpochSecond(slot * 12), now + offset, true);
            long pause = schedule.pause(read, false).toMillis();
            run.longestPause = Math.max(run.longestPause, pause);
            now += pause + random.nextInt(5);
        }
        return run;
    }
}
