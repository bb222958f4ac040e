package dev.lintel.standalone.embedded;

import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.NotControllerException;

/** Keeps out of the log the errors that the embedded broker reports to itself, and gets over by trying again. */
final class RetriedErrors {
    /** Held here, since a logger that nothing refers to may be collected along with its filter. */
    private static final Map<Logger, Predicate<LogRecord>> RETRIED = Map.of(
            Logger.getLogger("kafka.server.ControllerApis"),
            RetriedErrors::cameBeforeTheController,
            Logger.getLogger("org.apache.kafka.controller.ReplicationControlManager"),
            RetriedErrors::isALateHeartbeat);

    private RetriedErrors() {}

    static void silence() {
        RETRIED.forEach((logger, retried) -> logger.setFilter(retried.negate()::test));
    }

    /** At a start, the node may register a moment before its controller is active. */
    private static boolean cameBeforeTheController(LogRecord record) {
        return Stream.iterate(record.getThrown(), Objects::nonNull, Throwable::getCause)
                .anyMatch(NotControllerException.class::isInstance);
    }

    /** A heartbeat may have to wait out a garbage collection. */
    private static boolean isALateHeartbeat(LogRecord record) {
        return String.valueOf(record.getMessage()).contains("Timed out heartbeat from broker");
    }
}
