package dev.lintel.service.wiring;

import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Drops Lintel's warnings once it is stopping. They tell of outages, and a call that fails because its client is being
 * closed is none. Errors are still logged.
 */
@Singleton
class QuietStop {
    /** Held here, since a logger that nothing refers to can be collected with its level. */
    private final Logger lintel = Logger.getLogger("dev.lintel");

    void stopping(@Observes @Priority(1) ShutdownDelayInitiatedEvent event) {
        lintel.setLevel(Level.SEVERE);
    }
}
