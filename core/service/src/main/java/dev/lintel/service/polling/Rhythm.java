package dev.lintel.service.polling;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * When a chain's next block is due. The interval comes from the blocks' own times, which do not depend on when they were
 * asked for. How long after its time a block shows is found by trial. Times are milliseconds on any steady clock.
 */
final class Rhythm {
    private static final int INTERVALS_KEPT = 5;
    private static final int INTERVALS_TO_BE_STEADY = 3;

    /** Blocks are dated in whole seconds, so nothing faster has a beat that can be told. */
    private static final long SHORTEST_BEAT = 1500;

    /** A block that is late moves the estimate by this much, and one that is not by a twentieth of it the other way. */
    private static final long STEP = 500;

    private record Head(long number, long time) {}

    private final Deque<Long> intervals = new ArrayDeque<>();
    private @Nullable Head head;
    private long delay;
    private long lastAsked;
    private long lastMoved;

    /** Notes the head that the node gave to a question put at {@code now}. */
    void saw(long number, long time, long now) {
        Head before = head;
        if (before == null || number != before.number) {
            long took = now - time;
            if (before != null && number > before.number) {
                if (intervals.size() == INTERVALS_KEPT) {
                    intervals.removeFirst();
                }
                intervals.addLast(Math.max(0, time - before.time) / (number - before.number));
            }
            if (before == null || took < delay || took > delay + 2 * interval() + 10 * STEP) {
                delay = took;
            } else {
                delay = lastAsked >= time + delay ? Math.min(took, delay + STEP) : delay - STEP / 20;
            }
            head = new Head(number, time);
            lastMoved = now;
        }
        lastAsked = now;
    }

    /** For how long the head had stood still at the last question. */
    long quietFor() {
        return lastAsked - lastMoved;
    }

    /** How long after the last question the next block should show. Not positive if it should have by then. */
    long untilDue() {
        return untilDue(lastAsked);
    }

    long untilDue(long now) {
        return head == null || intervals.isEmpty() ? 0 : head.time + interval() + delay - now;
    }

    /** Whether blocks keep time, so that there is little point in asking between them. A slot may stay empty now and then. */
    boolean isSteady() {
        long interval = interval();
        long onTime = intervals.stream()
                .filter(it -> Math.abs(it - interval) <= interval / 8)
                .count();
        return interval >= SHORTEST_BEAT && onTime >= INTERVALS_TO_BE_STEADY;
    }

    private long interval() {
        return intervals.stream()
                .sorted()
                .skip(Math.max(0, intervals.size() - 1) / 2)
                .findFirst()
                .orElse(0L);
    }
}
