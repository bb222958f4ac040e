package dev.lintel.store.cache;

import dev.lintel.protocols.state.Obstacle;
import dev.lintel.protocols.state.ReadSet;
import java.time.Duration;
import java.time.Instant;

/**
 * How a page without events is tied to the state that it read, or why it is not.
 *
 * @param answerChanged whether only the page's own changes are in the way. A pause then ends as soon as it stands still
 * @param wasted how many attempts in a row to tie it have saved no read
 * @param retryAt when the next attempt may be made, in milliseconds by Redis's clock
 */
public record StateTie(ReadSet readSet, boolean answerChanged, int wasted, long retryAt) {
    /** After so many attempts in a row that saved no read, attempts are a pause apart. */
    private static final int MOST_WASTED = 6;

    private static final Duration PAUSE = Duration.ofSeconds(30);

    /** For an obstacle that only other code could take away. */
    private static final Duration LONG_PAUSE = Duration.ofMinutes(10);

    /** When to trace a page again, after an attempt that found this. */
    public static long retryAt(Instant now, ReadSet found, int wasted) {
        Obstacle obstacle = found.obstacle();
        if (obstacle != null && obstacle.lasts()) {
            return now.plus(LONG_PAUSE).toEpochMilli();
        }
        return now.plus(wasted >= MOST_WASTED || obstacle == Obstacle.TOO_SLOW ? PAUSE : Duration.ZERO)
                .toEpochMilli();
    }
}
