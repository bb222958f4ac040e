package dev.lintel.pipeline.follow;

import dev.lintel.protocols.chain.Log;
import java.util.List;
import java.util.Optional;

/** Keeps one step's logs within a Kafka record, however many a contract emits. What it drops only clears more. */
final class LogBudget {
    private static final int MOST_LOGS = 2000;
    private static final int MOST_DATA = 256 * 1024;

    private LogBudget() {}

    /** Over the budget, each contract keeps one log without data, which clears its site. Empty if even that is too much. */
    static Optional<List<Log>> fit(List<Log> logs) {
        if (holds(logs)) {
            return Optional.of(logs);
        }
        return Optional.of(Log.oneForEachContract(logs)).filter(kept -> kept.size() <= MOST_LOGS);
    }

    static boolean holds(List<Log> logs) {
        return logs.size() <= MOST_LOGS
                && logs.stream().mapToLong(log -> log.data().size()).sum() <= MOST_DATA;
    }
}
