package dev.lintel.service.wiring;

import dev.lintel.protocols.failure.LintelException;
import dev.lintel.protocols.outbound.Exchange;
import dev.lintel.service.internals.VertxInternals;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.mutiny.CompositeException;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.io.IOException;
import org.jboss.logging.Logger;

/**
 * The end of a failure whose reader has gone. A client can leave, a timeout can fire, or one of two parallel reads can fail,
 * in the very instant at which another thread passes a failure down the same chain. Mutiny does not order the two, and hands
 * the failure to this hook from whichever operator it has reached. An outage or a refusal is then no news, since the
 * client that met it reports it. Anything else is a fault of ours.
 */
@Singleton
public class LateFailures {
    /** After Quarkus has set its own hook, which calls every such failure an error. */
    void start(@Observes @Priority(1) StartupEvent event) {
        endHere();
    }

    public static void endHere() {
        Infrastructure.setDroppedExceptionHandler(failure -> {
            if (!isExpected(failure)) {
                Logger.getLogger(LateFailures.class).error("A task failed after its reader had gone.", failure);
            }
        });
    }

    static boolean isExpected(Throwable failure) {
        return failure instanceof CompositeException several
                ? several.getCauses().stream().allMatch(LateFailures::isExpected)
                : failure instanceof LintelException
                        || failure instanceof IOException
                        || VertxInternals.isOwnFailure(failure)
                        || failure instanceof Exchange.TooLarge;
    }
}
