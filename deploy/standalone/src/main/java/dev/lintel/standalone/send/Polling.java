package dev.lintel.standalone.send;

import static dev.lintel.standalone.send.Account.await;

import dev.lintel.protocols.runtime.Threads;
import dev.lintel.settings.load.Refusal;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Asks until there is an answer, less often as time goes by. */
final class Polling {
    static final String AGAIN = " Run the command again to go on from there.";

    private static final Duration PATIENCE = Duration.ofMinutes(30);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(2);

    private Polling() {}

    static <T> T poll(Supplier<Optional<T>> question, String subject) {
        Instant start = Instant.now();
        while (true) {
            Optional<T> answer = question.get();
            Duration waited = Duration.between(start, Instant.now());
            if (answer.isPresent() || waited.compareTo(PATIENCE) > 0) {
                return answer.orElseThrow(() -> new Refusal(
                        subject + " did not get mined within " + PATIENCE.toMinutes() + " minutes." + AGAIN));
            }
            await(Threads.pause(
                    Collections.min(List.of(LONGEST_PAUSE, waited.dividedBy(4).plusMillis(5)))));
        }
    }
}
