package dev.lintel.service.polling;

import dev.lintel.settings.Settings;
import java.time.Duration;
import java.time.Instant;

/**
 * When to ask one chain for its head. It is asked when a block is due, and between blocks only as often as a promise needs:
 * each second while it is being read, since a block may come early, and otherwise just often enough to keep the lease.
 * No I/O.
 */
public final class PollSchedule {

    private static final long BETWEEN_BLOCKS = 1000;

    private final Rhythm rhythm = new Rhythm();
    private final long poll;
    private final long heartbeat;
    private final long rest;
    private long lastAsked;

    /**
     * Makes the schedule of one chain.
     *
     * @param poll the shortest pause
     * @param maxStaleness the length of the lease. The last 15% of it are left for a renewal to get through
     */
    public PollSchedule(Duration poll, Duration maxStaleness) {
        this.poll = poll.toMillis();
        this.heartbeat = Math.max(this.poll, maxStaleness.toMillis() / 5);
        this.rest = Math.max(this.poll, maxStaleness.toMillis() * 85 / 100);
    }

    public static PollSchedule of(Settings settings) {
        return new PollSchedule(settings.follow().poll(), settings.maxStaleness());
    }

    /**
     * Notes a head. {@code now} is in milliseconds, on any steady clock.
     *
     * @param asked false for one that the node announced, and was not asked for
     */
    public void saw(long number, Instant time, long now, boolean asked) {
        rhythm.saw(number, time.toEpochMilli(), now);
        lastAsked = asked ? now : lastAsked;
    }

    /**
     * From the last head to the next question.
     *
     * @param read whether the chain is being read
     * @param announced whether the node announces its blocks
     */
    public Duration pause(boolean read, boolean announced) {
        long due = rhythm.untilDue();
        long pause;
        if (announced) {
            pause = read ? heartbeat : rest;
        } else if (read) {
            pause = rhythm.isSteady() && due > 0 ? inEqualSteps(due, Math.min(heartbeat, BETWEEN_BLOCKS)) : poll;
        } else {
            pause = due > 0 ? inEqualSteps(due, rest) : Math.min(rest, rhythm.quietFor());
        }
        return Duration.ofMillis(Math.max(poll, pause));
    }

    public Duration pauseAfterFailure(boolean hurry) {
        return Duration.ofMillis(hurry ? poll : rest);
    }

    /**
     * A head that stands still is a reason to ask every endpoint, unless no one is reading and the chain keeps time. Then that is
     * only so for a block that has been asked for in vain, or is well overdue.
     */
    public boolean doubtsSilence(boolean read, long now) {
        return read || !rhythm.isSteady() || rhythm.untilDue() <= 0 || rhythm.untilDue(now) < -BETWEEN_BLOCKS;
    }

    /** Whether a block's announcement may stand for a question. It cannot say how old it is, so it only does so just after one. */
    public boolean takesAnnouncement(boolean read, long now) {
        return !read && rhythm.isSteady() && now - lastAsked < rest;
    }

    private static long inEqualSteps(long time, long longest) {
        long steps = (time + longest - 1) / longest;
        return (time + steps - 1) / steps;
    }
}
