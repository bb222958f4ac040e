package dev.lintel.service.polling;

import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;

/**
 * The calls a day that following a chain takes on one endpoint, if every block has logs that must be read.
 *
 * @param idle while no one reads the chain
 * @param busy while it is being read
 */
public record FollowingCost(long idle, long busy) {
    private static final long DAY = Duration.ofDays(1).toMillis();
    private static final int BLOCKS_TO_LEARN = 20;
    private static final int BLOCKS_COUNTED = 400;

    /** Runs the follower's own schedule against a chain that keeps time. A dev chain that stands still counts as a block a minute. */
    public static FollowingCost of(Supplier<PollSchedule> schedule, Duration blockTime, boolean announced) {
        long interval =
                Math.max(1, Math.min(blockTime.toMillis(), Duration.ofMinutes(1).toMillis()));
        return new FollowingCost(
                callsADay(schedule.get(), interval, false, announced),
                callsADay(schedule.get(), interval, true, announced));
    }

    private static long callsADay(PollSchedule schedule, long interval, boolean read, boolean announced) {
        long calls = 0;
        long head = 0;
        long now = 0;
        long countedFrom = 0;
        while (head < BLOCKS_TO_LEARN + BLOCKS_COUNTED) {
            long poll = now + schedule.pause(read, announced).toMillis();
            long nextBlock = (head + 1) * interval;
            boolean woken = announced && nextBlock <= poll;
            now = woken ? nextBlock : poll;
            boolean asked = !woken || !schedule.takesAnnouncement(read, now);
            long blocks = now / interval - head;
            if (head < BLOCKS_TO_LEARN) {
                countedFrom = now;
            } else {
                // The head, the header of each block that was skipped, and the logs of each.
                calls += (asked ? 1 : 0) + Math.max(0, blocks - 1) + blocks;
            }
            head += blocks;
            schedule.saw(head, Instant.ofEpochSecond(head * interval / 1000), now, asked);
        }
        return Math.round((double) calls * DAY / Math.max(1, now - countedFrom) / 100) * 100;
    }
}
